package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// benchZones re-plans virtual machines under limits for each service in each zone, soft ceilings and a limit on moves.
func benchZones(ctx context.Context, s *suite) error {
	const mostBytes = 2e9
	small, result, _, err := s.solveZones(ctx, 150, 2000)
	if err != nil {
		return err
	}
	path, err := s.save(small, gap.Min)
	if err != nil {
		return err
	}
	peer, err := s.bestPeer(ctx, path)
	if err != nil {
		return err
	}
	above := percentAbove(objectiveOf(result), boundOf(result))
	in, large, m, err := s.solveZones(ctx, 2000, 100_000)
	if err != nil {
		return err
	}
	start, memory := gap.Check(in, gap.Min, in.Rules().Start).Objective, m.peakMemory
	s.printTable(row{
		work: fmt.Sprintf("2,000 VMs on 150 hosts in 5 zones, %s", autoLimit), figure: fmt.Sprintf("%g, %.1f%% above its bound", objectiveOf(result), above),
		peer: peer.String(), target: "no worse, and within 10% of the bound", met: objectiveOf(result) <= peer.objective && above <= 10,
	}, row{
		work:   fmt.Sprintf("100,000 on 2,000, %s", autoLimit),
		figure: fmt.Sprintf("%g after %.1f s, or %.1f s with reading, in %.0f MB", objectiveOf(large), large.WallSeconds, m.wall.Seconds(), float64(memory)/1e6), peer: fmt.Sprint("the start: ", start),
		target: "better than the start, in under 2 GB", met: objectiveOf(large) < float64(start) && memory < mostBytes && large.WallSeconds <= 1.1*autoLimit.Seconds()+0.3,
	})
	return nil
}

// solveZones gives solve the instance as a user would: two tables, and the limits as text.
func (s *suite) solveZones(ctx context.Context, machines, jobs int) (in *gap.Instance, result runfolder.Result, m measurement, err error) {
	if in, err = draw(generate.Spec{Type: "zones", Machines: machines, Jobs: jobs, Seed: 23}); err != nil {
		return nil, result, m, err
	}
	rules := in.Rules()
	memory, disk := rules.Resources[0], rules.Resources[1]
	text := []byte("vm,service,cores,memory,disk,current\n")
	for job, host := range rules.Start {
		text = fmt.Appendf(text, "v%d,s%d,%d,%d,%d,h%d\n", job, job/generate.ServiceSize, in.Weight(0, job), memory.Weights[0][job], disk.Weights[0][job], host)
	}
	text = append(text, "\nhost,zone,cores,memory,disk\n"...)
	for host := range machines {
		text = fmt.Appendf(text, "h%d,z%d,%d,%d,%d\n", host, host%generate.Zones, in.Capacity(host), memory.Capacities[host], disk.Capacities[host])
	}
	flags := []string{"--move-cost", "1", "--limit", fmt.Sprint("jobs per service, zone <= ", generate.JobsPerZone)}
	for _, l := range rules.Limits {
		switch {
		case l.Penalty != nil:
			flags = append(flags, "--limit", fmt.Sprintf("%s per machine <= %d penalty %d", l.Name, *l.Max, *l.Penalty))
		case l.Of == gap.OfMoves:
			flags = append(flags, "--limit", fmt.Sprint("moves <= ", *l.Max))
		}
	}
	path := filepath.Join(s.scratch, in.Name()+".csv")
	if err := cmp.Or(os.WriteFile(path, text, 0o666), forgetPeakMemory()); err != nil {
		return nil, result, m, err
	}
	results, m, err := s.solveFiles(ctx, solving{algorithm: "auto", problem: gap.Min, limit: autoLimit, flags: flags}, path)
	if err != nil {
		return nil, result, m, err
	}
	if verdict := gap.Check(in, gap.Min, results[0].Assignment); results[0].Assignment != nil && (!verdict.Feasible() || float64(verdict.Objective) != objectiveOf(results[0])) {
		err = fmt.Errorf("the tables of %s were read as another instance", in.Name())
	}
	return in, results[0], m, err
}
