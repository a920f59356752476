package slot

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
	"time"
)

// A command's processes are found as the child's descendants. If the child is killed they
// pass to init, and those that left its process group, as timeout(1) and daemons do, can
// only be known by a variable that they inherited.

// scratchMark is that variable, as NAME=VALUE. A scratch path belongs to one task.
func scratchMark(scratch string) string { return "GAPSWEEP_SCRATCH=" + scratch }

// killStrays kills the processes that carry a task's mark, and their descendants. It goes
// round again for those forked in the meantime. No process older than since can be one.
func killStrays(scratch string, since int64) {
	// A process that waits for a disk or a network file system may not die for a long time.
	const mostRounds, pause = 50, 2 * time.Millisecond
	for range mostRounds {
		strays := markedProcesses(scratchMark(scratch), since)
		if len(strays) == 0 {
			return
		}
		signalAll(strays, syscall.SIGKILL)
		time.Sleep(pause)
	}
}

func markedProcesses(mark string, since int64) (found []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil || readStat(pid).started < since {
			continue
		}
		if bytes.Contains(readProc(pid, "environ"), []byte(mark+"\x00")) {
			found = append(append(found, pid), descendants(pid)...)
		}
	}
	return found
}
