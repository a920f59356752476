package slot

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
	"time"
)

// These functions read Linux's /proc. A process that has gone, or a system without
// /proc, gives zeros and no children.

// clockTick is the unit of the times in /proc, on every architecture that Go has.
const clockTick = 10 * time.Millisecond

func procPath(pid int, name string) string { return "/proc/" + strconv.Itoa(pid) + "/" + name }

// readProc takes half the system calls of os.ReadFile, which offers each file to the poller.
func readProc(pid int, name string) []byte {
	fd, err := syscall.Open(procPath(pid, name), syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	defer func() { _ = syscall.Close(fd) }()
	var text []byte
	var block [2048]byte
	for {
		n, _ := syscall.Read(fd, block[:])
		if text = append(text, block[:max(n, 0)]...); n < len(block) {
			return text
		}
	}
}

func threads(pid int) []string {
	folder, err := os.Open(procPath(pid, "task"))
	if err != nil {
		return nil
	}
	defer func() { _ = folder.Close() }()
	names, _ := folder.Readdirnames(-1)
	return names
}

// waitedForACore sums the time for which this process's threads were ready, but not running.
func waitedForACore() (waited time.Duration) {
	for _, thread := range threads(os.Getpid()) {
		if fields := bytes.Fields(readProc(os.Getpid(), "task/"+thread+"/schedstat")); len(fields) > 1 {
			waited += time.Duration(number(fields[1]))
		}
	}
	return waited
}

// children asks each thread, since a child belongs to the one that started it.
func children(pid int) []int {
	var found []int
	for _, thread := range threads(pid) {
		found = append(found, childrenOfThread(pid, thread)...)
	}
	return found
}

func childrenOfThread(pid int, thread string) (found []int) {
	for field := range bytes.FieldsSeq(readProc(pid, "task/"+thread+"/children")) {
		found = append(found, int(number(field)))
	}
	return found
}

// descendants lists each process before its children.
func descendants(pid int) []int {
	var found []int
	for _, child := range children(pid) {
		found = append(append(found, child), descendants(child)...)
	}
	return found
}

// stat is a part of /proc/PID/stat. See proc_pid_stat(5).
type stat struct {
	state  byte
	parent int
	// ownCPU is that of its threads, and collectedCPU that of the children it has waited for.
	ownCPU, collectedCPU time.Duration
	faults, threads      int64
	// started is in clock ticks since boot.
	started     int64
	virtualSize int64
	// handlesTERM is set if SIGTERM need not end it.
	handlesTERM bool
}

const stateRunning, stateStopped = 'R', 'T'

func readStat(pid int) stat {
	text := readProc(pid, "stat")
	fields := bytes.Fields(text[bytes.LastIndexByte(text, ')')+1:]) // the name may hold spaces
	const firstField, lastField = 3, 34                             // as the manual counts
	if len(fields) <= lastField-firstField {
		return stat{}
	}
	field := func(k int) int64 { return number(fields[k-firstField]) }
	return stat{
		state: fields[0][0], parent: int(field(4)), faults: field(10) + field(12), threads: field(20),
		ownCPU: time.Duration(field(14)+field(15)) * clockTick, collectedCPU: time.Duration(field(16)+field(17)) * clockTick,
		started: field(22), virtualSize: field(23), handlesTERM: (field(32)|field(34))&(1<<(syscall.SIGTERM-1)) != 0,
	}
}

// memory is a process's resident bytes, from /proc/PID/status.
type memory struct {
	peak int64
	// anonymous pages include shared memory. The rest are pages of files.
	total, anonymous, shared int64
}

func readMemory(pid int) memory {
	status := readProc(pid, "status")
	total := sizeIn(status, "VmRSS")
	return memory{peak: sizeIn(status, "VmHWM"), total: total, anonymous: total - sizeIn(status, "RssFile"), shared: sizeIn(status, "RssShmem")}
}

// readShares divides each page among the processes that have it. The kernel walks the page
// tables for this, at about 10 ms a gigabyte. Where it refuses, ok is false.
func readShares(pid int) (shares memory, ok bool) {
	rollup := readProc(pid, "smaps_rollup")
	total := sizeIn(rollup, "Pss")
	return memory{total: total, anonymous: total - sizeIn(rollup, "Pss_File")}, total > 0
}

// resetPeakMemory makes this process's peak what it holds now.
func resetPeakMemory() {
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // or else the peak stays too high
}

func sizeIn(text []byte, field string) int64 {
	_, rest, _ := bytes.Cut(text, []byte("\n"+field+":"))
	kibibytes, _, _ := bytes.Cut(rest, []byte("kB"))
	return number(bytes.TrimSpace(kibibytes)) << 10
}

func number(digits []byte) int64 {
	value, _ := strconv.ParseInt(string(digits), 10, 64)
	return value
}
