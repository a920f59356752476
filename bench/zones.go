package main

import (
	"context"
	"fmt"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// benchZones re-plans virtual machines under limits for each service in each zone, soft ceilings and a limit on moves.
func benchZones(ctx context.Context, s *suite) error {
	const mostBytes = 2e9
	result, path, _, _, err := s.solveZones(ctx, 150, 2000)
	if err != nil {
		return err
	}
	peer, err := s.bestPeer(ctx, path)
	if err != nil {
		return err
	}
	above := percentAbove(objectiveOf(result), boundOf(result))
	large, _, start, memory, err := s.solveZones(ctx, 2000, 100_000)
	if err != nil {
		return err
	}
	s.printTable(row{
		work: fmt.Sprintf("2,000 VMs on 150 hosts in 5 zones, %s", autoLimit), figure: fmt.Sprintf("%g, %.1f%% above its bound", objectiveOf(result), above),
		peer: peer.String(), target: "no worse, and within 10% of the bound", met: objectiveOf(result) <= peer.objective && above <= 10,
	}, row{
		work:   fmt.Sprintf("100,000 on 2,000, %s", autoLimit),
		figure: fmt.Sprintf("%g after %.1f s, in %.0f MB", objectiveOf(large), large.WallSeconds, float64(memory)/1e6), peer: fmt.Sprint("the start: ", start),
		target: "better than the start, in under 2 GB", met: objectiveOf(large) < float64(start) && memory < mostBytes && large.WallSeconds <= 1.1*autoLimit.Seconds()+0.3,
	})
	return nil
}

func (s *suite) solveZones(ctx context.Context, machines, jobs int) (result runfolder.Result, path string, start, memory int64, err error) {
	in, err := draw(generate.Spec{Type: "zones", Machines: machines, Jobs: jobs, Seed: 23})
	if err != nil {
		return result, "", 0, 0, err
	}
	start = gap.Check(in, gap.Min, in.Rules().Start).Objective
	if path, err = s.save(in, gap.Min); err == nil {
		err = forgetPeakMemory()
	}
	if err != nil {
		return result, "", 0, 0, err
	}
	results, m, err := s.solveFiles(ctx, solving{algorithm: "auto", problem: gap.Min, limit: autoLimit}, path)
	if err != nil {
		return result, "", 0, 0, err
	}
	return results[0], path, start, m.peakMemory, nil
}
