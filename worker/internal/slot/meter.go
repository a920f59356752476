//go:build unix

package slot

import (
	"iter"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/internal/cputime"
)

// A meter measures the processes under this one, from samples of /proc.
//
// Their memory is the sum of their shares of anonymous pages (PSS), and of the pages of files
// either that sum or the most that one process has, since libraries are shared with
// strangers too. Shares are slow to read. So between readings the meter follows resident
// sizes: a process's new private pages are its own, which keeps the total a lower bound.
type meter struct {
	limit           int64
	collectedBefore time.Duration
	members         map[int]*member
	// departedCPU is what the processes that have gone had used, when last seen.
	departedCPU time.Duration
	// held is the anonymous memory, and unsure is how much more there may be, in forks and in
	// copies of shared pages. files is the sum of the shares of files, when last read.
	held, unsure, files int64
	// Shares are read more often where the limit depends on them.
	routine, urgent allowance

	cpu        time.Duration
	peakMemory int64
	// forked and handlesTERM say what was ever seen, and stopped what the last sample saw.
	forked, handlesTERM, stopped bool
}

type member struct {
	stat
	memory
}

func newMeter(memoryLimit int64) *meter {
	return &meter{
		limit: memoryLimit, collectedBefore: cputime.Children(),
		routine: allowance{share: 0.003, burst: 30 * time.Millisecond}, urgent: allowance{share: 0.1},
	}
}

func (m *meter) sample(root int) {
	// A parent is read before its children, so one that it collects meanwhile is not counted twice.
	collected := cputime.Children() - m.collectedBefore
	now := map[int]*member{}
	var own time.Duration
	var anyStopped, anyRunning bool
	for pid, p := range members(root) {
		if parent := now[p.parent]; parent != nil && p.virtualSize == parent.virtualSize && p.total == parent.total {
			p.memory = memory{} // between vfork and exec, it shows its parent's pages as its own
		}
		now[pid], own, collected = p, own+p.ownCPU, collected+p.collectedCPU
		anyStopped, anyRunning = anyStopped || p.state == stateStopped, anyRunning || p.state == stateRunning
		m.handlesTERM = m.handlesTERM || p.handlesTERM
	}
	m.follow(now)
	// The kernel forgets the time of a child whose parent ignores SIGCHLD.
	cpu := max(m.cpu, own+max(collected, m.departedCPU))
	// A solver may stop some of its processes while others work.
	m.stopped = anyStopped && !anyRunning && cpu == m.cpu || now[root] != nil && now[root].state == stateStopped
	m.cpu, m.forked = cpu, m.forked || len(now) > 1
	m.weigh()
}

// members yields each process of a command before its children. It spares the listing of
// threads where it can: orphans pass to this process's first thread.
func members(root int) iter.Seq2[int, *member] {
	return func(yield func(int, *member) bool) {
		waiting := slices.DeleteFunc(childrenOfThread(os.Getpid(), strconv.Itoa(os.Getpid())), func(pid int) bool { return pid == root })
		for waiting = append(waiting, root); len(waiting) > 0; waiting = waiting[1:] {
			pid := waiting[0]
			p := &member{readStat(pid), readMemory(pid)}
			if p.state != 0 && !yield(pid, p) {
				return
			}
			if p.threads == 1 {
				waiting = append(waiting, childrenOfThread(pid, strconv.Itoa(pid))...)
			} else {
				waiting = append(waiting, children(pid)...)
			}
		}
	}
}

// follow takes in what has changed since the last sample.
func (m *meter) follow(now map[int]*member) {
	for pid, before := range m.members {
		p := now[pid]
		if p == nil || p.started != before.started {
			p, m.departedCPU = &member{stat: stat{faults: before.faults}}, m.departedCPU+before.ownCPU
			delete(m.members, pid)
		}
		// Pages of shared memory that are new to it may be another's already.
		mapped := max(0, p.shared-before.shared)
		growth := p.anonymous - before.anonymous - mapped
		m.held += growth
		m.unsure += max(mapped, (p.faults-before.faults)*int64(os.Getpagesize())-growth)
	}
	for pid, p := range now {
		if m.members[pid] == nil {
			m.unsure += p.total
		}
	}
	m.members = now
}

func (m *meter) weigh() {
	var sum memory
	var largestFiles, largestAnonymous int64
	for _, p := range m.members {
		sum.total, sum.anonymous = sum.total+p.total, sum.anonymous+p.anonymous
		largestFiles, largestAnonymous = max(largestFiles, p.total-p.anonymous), max(largestAnonymous, p.anonymous)
		m.peakMemory = max(m.peakMemory, p.peak)
	}
	m.held = min(max(m.held, largestAnonymous), sum.anonymous)
	m.files = min(m.files, sum.total-sum.anonymous)
	const tolerance = 50 // a fiftieth of the peak is not worth a reading
	most := min(sum.total, m.held+max(m.files, largestFiles)+m.unsure)
	switch {
	case len(m.members) < 2:
		m.unsure = 0
	case m.limit > 0 && most > m.limit && m.urgent.wait() == 0:
		m.urgent.spend(m.readShares)
	case most > m.peakMemory+m.peakMemory/tolerance && m.routine.wait() == 0:
		m.routine.spend(m.readShares)
	}
	m.peakMemory = max(m.peakMemory, m.held+max(m.files, largestFiles))
}

func (m *meter) readShares() {
	shares := map[int]memory{}
	for pid, p := range m.members {
		if share, ok := readShares(pid); ok && p.total > 0 {
			shares[pid] = share
		} else {
			shares[pid] = p.memory
		}
	}
	m.held, m.unsure, m.files = 0, 0, 0
	for pid, share := range shares {
		// What a process has let go or has mapped meanwhile may be in the others' shares as well.
		p, after := m.members[pid], readMemory(pid)
		if p.total > 0 {
			moved := max(0, p.anonymous-after.anonymous) + max(0, after.shared-p.shared)
			m.held += share.anonymous - min(moved, share.anonymous+max(0, after.shared-p.shared))
			m.files += min(share.total-share.anonymous, after.total-after.anonymous)
			m.unsure += moved
			p.memory = after
		}
	}
}

func (m *meter) overMemory() bool { return m.limit > 0 && m.peakMemory > m.limit }
