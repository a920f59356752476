package formats

import (
	"testing"

	"github.com/gapsweep/gapsweep/internal/publicdata"
)

func TestPublicFilesRead(t *testing.T) {
	sizes := map[string][2]int{}
	folders := []string{publicdata.Path(t, "orlib"), publicdata.Path(t, "yagiura")}
	err := Walk(folders, Options{}, func(entry Entry) error {
		sizes[entry.Instance.Name()] = [2]int{entry.Instance.Machines(), entry.Instance.Jobs()}
		return nil
	})
	if err != nil || len(sizes) != 60+57 {
		t.Fatalf("read %d instances, want 117; error: %v", len(sizes), err)
	}
	for name, want := range map[string][2]int{"gap1-1": {5, 15}, "gapd-6": {20, 200}, "e801600": {80, 1600}} {
		if sizes[name] != want {
			t.Errorf("%s is %v, want %v", name, sizes[name], want)
		}
	}
}
