package worker

import (
	"fmt"
	"testing"
	"testing/fstest"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

func TestSlotsRespectTheContainersQuota(t *testing.T) {
	for _, c := range []struct {
		files map[string]string
		want  int
	}{
		{nil, 8},
		{map[string]string{"cpu.max": "max 100000\n"}, 8},
		{map[string]string{"cpu.max": "50000 100000\n"}, 1},
		{map[string]string{"cpu.max": "250000 100000\n"}, 2},
		{map[string]string{"cpu.max": "6400000 100000\n"}, 8},
		{map[string]string{"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8},
		{map[string]string{"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3},
		{map[string]string{"job/step/cpu.max": "400000 100000\n", "job/cpu.max": "max 100000\n"}, 4},
		{map[string]string{"job/step/cpu.max": "400000 100000\n", "job/cpu.max": "200000 100000\n"}, 2},
		{map[string]string{"other/cpu.max": "100000 100000\n", "cpu/job/cpu.cfs_quota_us": "1\n", "cpu/job/cpu.cfs_period_us": "1\n"}, 8},
		{map[string]string{"cpu/unit/cpu.cfs_quota_us": "500000\n", "cpu/unit/cpu.cfs_period_us": "100000\n"}, 5},
	} {
		cgroup := fstest.MapFS{"proc/self/cgroup": {Data: []byte("3:cpuset:/job\n2:cpu,cpuacct:/unit/a\n0::/job/step\n")}}
		for name, content := range c.files {
			cgroup["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := coresWithin(cgroup, 8); got != c.want {
			t.Errorf("%q gives %d slots, want %d", c.files, got, c.want)
		}
	}
}

func TestCacheIsBoundedAndKeepsWhatIsUsed(t *testing.T) {
	var cache objectCache
	cache.add("used", nil)
	for k := range 2 * cacheObjects {
		cache.add(fmt.Sprint(k), []byte{1})
		if _, found := cache.find("used"); !found || len(cache.objects) > cacheObjects {
			t.Fatalf("after %d more objects it has %d; the one in use: %t", k, len(cache.objects), found)
		}
	}
	third := make([]byte, cacheBytes/3+1)
	for _, name := range []string{"a", "b", "c"} {
		cache.add(name, third)
	}
	if _, found := cache.find("a"); found || cache.bytes != 2*len(third) {
		t.Errorf("it holds %d bytes, want the last two objects' %d", cache.bytes, 2*len(third))
	}
}

func TestSlotsGoToTheSweepThatHadLeast(t *testing.T) {
	slow, quick := &sweep{lanes: []string{queue.BuiltinLane}, served: time.Hour}, &sweep{lanes: []string{queue.BuiltinLane}, served: time.Minute}
	set := &sweepSet{sweeps: []*sweep{slow, quick}}
	first := func() *sweep {
		lanes, _ := set.lanes()
		return lanes[0].sweep
	}
	if first() != quick {
		t.Error("the sweep with less time should come first")
	}
	vacate := set.occupy(quick)
	if first() != slow {
		t.Error("the sweep with fewer slots should come first")
	}
	vacate()
	late := &sweep{}
	if set.occupy(late)(); late.served < time.Minute {
		t.Error("a new sweep should not claim the time before it came")
	}
}
