package main

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/formats"
)

// readCost is the least CPU time of several readings of a file, and what one allocates.
type readCost struct{ megabytes, seconds, allocated float64 }

func (c readCost) speed() float64 { return c.megabytes / c.seconds }

// benchReader times the readers of text and of tables, from a file to a checked instance.
func benchReader(ctx context.Context, s *suite) error {
	const machines, jobs, growth, leastSpeed, slack = 80, 1600, 10, 100, 1.5
	var rows []row
	var costs []readCost
	for _, count := range []int{jobs, growth * jobs} {
		ours, peer, err := s.readCosts(generate.Spec{Type: "D", Machines: machines, Jobs: count, Count: 1, Seed: 1})
		if err != nil {
			return err
		}
		costs = append(costs, ours)
		rows = append(rows, row{
			work:   fmt.Sprintf("read %d × %d as text (%.1f MB)", machines, count, ours.megabytes),
			figure: fmt.Sprintf("%.0f MB/s, %.1f MB allocated", ours.speed(), ours.allocated),
			peer:   fmt.Sprintf("bufio.Scanner and ParseInt: %.0f MB/s", peer.speed()),
			target: fmt.Sprintf("at least %d MB/s", leastSpeed), met: ours.speed() >= leastSpeed,
		})
	}
	linear := func(what string, ratio float64) row {
		return row{
			work: what + " for ten times the pairs", figure: fmt.Sprintf("%.1f×", ratio),
			target: fmt.Sprintf("linear: at most %g×", growth*slack), met: ratio <= growth*slack,
		}
	}
	rows = append(rows, linear("time", costs[1].seconds/costs[0].seconds), linear("memory", costs[1].allocated/costs[0].allocated))
	if err := s.writeTables(); err != nil {
		return err
	}
	pairs, err := s.readPairs()
	if err != nil {
		return err
	}
	beside, err := s.readBesideRelease(ctx)
	s.printTable(append(append(rows, pairs), beside...)...)
	return err
}

// readPairs times the table with a row for each pair.
func (s *suite) readPairs() (row, error) {
	const repeats, mostRatio = 7, 3
	path := filepath.Join(s.scratch, "pairs.csv")
	ours, oursErr := costOfReading(path, repeats, func() error {
		_, err := formats.ReadFile(path, formats.Options{})
		return err
	})
	peer, peerErr := costOfReading(path, repeats, func() error { return splitCSV(path) })
	return row{
		work:   fmt.Sprintf("read a million pairs as CSV (%.0f MB)", ours.megabytes),
		figure: fmt.Sprintf("%.2f s, %.1f× the peer, %.0f MB allocated", ours.seconds, ours.seconds/peer.seconds, ours.allocated),
		peer:   fmt.Sprintf("encoding/csv, keeping nothing: %.2f s", peer.seconds),
		target: fmt.Sprintf("at most %d×", mostRatio), met: ours.seconds <= mostRatio*peer.seconds,
	}, errors.Join(oursErr, peerErr)
}

func splitCSV(path string) (err error) {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	for records := csv.NewReader(file); err == nil; {
		_, err = records.Read()
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, file.Close())
}

func (s *suite) readCosts(spec generate.Spec) (ours, peer readCost, err error) {
	path := filepath.Join(s.scratch, "reader.txt")
	for in, err := range spec.Instances() {
		if err == nil {
			err = atomicfile.Write(path, func(w io.Writer) error { return formats.Write(w, in, formats.Text, "") })
		}
		if err != nil {
			return ours, peer, err
		}
	}
	const repeats = 15
	ours, oursErr := costOfReading(path, repeats, func() error {
		_, err := formats.ReadFile(path, formats.Options{})
		return err
	})
	peer, peerErr := costOfReading(path, repeats, func() error {
		_, err := scanIntegers(path)
		return err
	})
	return ours, peer, errors.Join(oursErr, peerErr)
}

func costOfReading(path string, repeats int, read func() error) (readCost, error) {
	info, err := os.Stat(path)
	if err != nil {
		return readCost{}, err
	}
	least := time.Hour
	var before, after runtime.MemStats
	for range repeats {
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := cputime.Self()
		if err := read(); err != nil {
			return readCost{}, err
		}
		least = min(least, cputime.Self()-start)
		runtime.ReadMemStats(&after)
	}
	return readCost{float64(info.Size()) / 1e6, least.Seconds(), float64(after.TotalAlloc-before.TotalAlloc) / 1e6}, nil
}

// scanIntegers is the usual way to read such a file in Go. It checks nothing.
func scanIntegers(path string) (integers []int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	words := bufio.NewScanner(file)
	words.Split(bufio.ScanWords)
	for words.Scan() {
		integer, err := strconv.ParseInt(words.Text(), 10, 64)
		if err != nil {
			return nil, err
		}
		integers = append(integers, integer)
	}
	return integers, words.Err()
}
