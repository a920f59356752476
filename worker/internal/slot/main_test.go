package slot

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const (
	workerArgument = "act-as-worker"
	burnTime       = 100 * time.Millisecond
)

func TestMain(m *testing.M) {
	for name, run := range testAlgorithms {
		must(solvers.Register(solvers.Algorithm{Name: name, Problems: gap.Problems(), Run: run}))
	}
	Init()
	if len(os.Args) == 3 && os.Args[1] == workerArgument {
		job := Job{Instance: smallInstance.Encode(), Algorithm: "hold", Problem: gap.Max}
		if os.Args[2] == "command" {
			job.Command = &Command{Args: []string{"/bin/sh", "-c", `exec >"$0"; (setsid sleep 120 &); echo started; sleep 120`, os.TempDir() + "/held"}}
		}
		_, err := New().Solve(context.Background(), job)
		panic(fmt.Sprint("the job ended before the worker was killed: ", err))
	}
	m.Run()
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

var smallInstance = uniformInstance(3)

// uniformInstance has one machine with room for two jobs, each worth 7.
func uniformInstance(jobs int) *gap.Instance {
	in, err := gap.New(gap.Spec{
		Values:  [][]int64{slices.Repeat([]int64{7}, jobs)},
		Weights: [][]int64{slices.Repeat([]int64{1}, jobs)}, Capacities: []int64{2},
	})
	must(err)
	return in
}

func offerFirstJob(task *solvers.Task) {
	assignment := gap.NewAssignment(task.Instance.Jobs())
	assignment[0] = 0
	task.Offer(assignment)
}

// takeMemory goes around Go's heap, as C++ does.
func takeMemory(size int) error {
	block, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	for k := 0; k < len(block); k += os.Getpagesize() {
		block[k] = 1
	}
	return err
}

func hang(context.Context, *solvers.Task) error {
	time.Sleep(2 * time.Minute)
	return nil
}

var testAlgorithms = map[string]func(context.Context, *solvers.Task) error{
	"first-job": func(_ context.Context, task *solvers.Task) error {
		offerFirstJob(task)
		task.ProveBound(14.5)
		return nil
	},
	"nothing": func(_ context.Context, task *solvers.Task) error {
		fmt.Println("noise on stdout")
		task.Offer(gap.NewAssignment(task.Instance.Jobs()))
		task.ProveBound(0)
		return nil
	},
	"patient": func(ctx context.Context, task *solvers.Task) error {
		offerFirstJob(task)
		<-ctx.Done()
		return ctx.Err()
	},
	"identify": func(_ context.Context, task *solvers.Task) error {
		return fmt.Errorf("%d %p", os.Getpid(), task.Instance)
	},
	"environment": func(context.Context, *solvers.Task) error { return errors.New(strings.Join(os.Environ(), " ")) },
	"panic":       func(context.Context, *solvers.Task) error { panic("out of ideas") },
	"abort": func(ctx context.Context, task *solvers.Task) error {
		fmt.Fprintln(os.Stderr, strings.Repeat("chatter ", 10_000), "last words")
		return errors.Join(syscall.Kill(os.Getpid(), syscall.SIGABRT), hang(ctx, task))
	},
	"hang": hang,
	"freeze": func(ctx context.Context, task *solvers.Task) error {
		return errors.Join(syscall.Kill(os.Getpid(), syscall.SIGSTOP), hang(ctx, task))
	},
	"eat": func(ctx context.Context, task *solvers.Task) error {
		return errors.Join(takeMemory(300<<20), hang(ctx, task))
	},
	"leak": func(context.Context, *solvers.Task) error { return takeMemory(25 << 20) },
	"burn": func(context.Context, *solvers.Task) error {
		for start := totalCPU(); totalCPU()-start < burnTime; {
			continue
		}
		return nil
	},
	"spin": func(ctx context.Context, task *solvers.Task) error {
		offerFirstJob(task)
		for ctx.Err() == nil {
			continue
		}
		return ctx.Err()
	},
	"spin-deaf": func(context.Context, *solvers.Task) error {
		for start := time.Now(); time.Since(start) < 2*time.Minute; {
			continue
		}
		return nil
	},
	"late": func(ctx context.Context, task *solvers.Task) error {
		<-ctx.Done()
		time.Sleep(200 * time.Millisecond)
		offerFirstJob(task)
		return nil
	},
	"spike": func(context.Context, *solvers.Task) error {
		block, err := syscall.Mmap(-1, 0, 64<<20, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		for k := range len(block) / os.Getpagesize() {
			block[k*os.Getpagesize()] = 1
		}
		return errors.Join(err, syscall.Munmap(block))
	},
	"hold": func(ctx context.Context, task *solvers.Task) error {
		fd, err := syscall.Open(os.TempDir()+"/held", syscall.O_WRONLY, 0)
		must(err)
		_, err = syscall.Write(fd, []byte("started\n"))
		return errors.Join(err, hang(ctx, task))
	},
}
