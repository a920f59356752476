package outcome

// Host describes a worker, on the queue and in a run folder alike.
type Host struct {
	Worker    string `json:"worker"`
	Hostname  string `json:"hostname"`
	Processor string `json:"processor"`
	Platform  string `json:"platform"`
	Slots     int    `json:"slots"`
	Version   string `json:"version"`
	// CoresPerTask is how many cores each slot is pinned to; 0 if the slots are not pinned.
	CoresPerTask int `json:"cores_per_task,omitempty"`
	// KernelSeconds is the time that the host took for a fixed piece of work; 0 if unknown.
	KernelSeconds float64 `json:"kernel_seconds,omitempty"`
}
