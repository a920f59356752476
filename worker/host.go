package worker

import (
	"crypto/rand"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/version"
	"github.com/gapsweep/gapsweep/worker/internal/speed"
)

func describeHost(slots int) outcome.Host {
	hostname, err := os.Hostname()
	if err != nil {
		hostname = "unknown"
	}
	// Containers and cloned machines may agree in both host name and process id.
	const randomLetters = 6
	name := fmt.Sprintf("%s-%d-%s", hostname, os.Getpid(), strings.ToLower(rand.Text()[:randomLetters]))
	return outcome.Host{
		Worker: name, Hostname: hostname, Processor: processor(),
		Platform: runtime.GOOS + "/" + runtime.GOARCH, Slots: slots, Version: version.String(),
		KernelSeconds: speed.KernelSeconds(),
	}
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // without it, the architecture must do
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH
}
