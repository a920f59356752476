package render

import (
	"net/url"
	"path"
	"path/filepath"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// link leads to a log.
type link struct{ Text, Address string }

// logLinker makes addresses from a page to the logs of each folder. The zero value makes none.
type logLinker struct{ toFolder []string }

func newLogLinker(folders []dataset.Folder, pageDir string) logLinker {
	// A browser resolves ".." by the page's address, and knows nothing of symbolic links.
	from, _ := filepath.Abs(pageDir)
	var l logLinker
	for _, folder := range folders {
		to, _ := filepath.Abs(folder.Dir)
		way, _ := filepath.Rel(from, to) // empty if the working directory is gone
		l.toFolder = append(l.toFolder, filepath.ToSlash(way))
	}
	return l
}

// links leads only into logs/, since the journal may be someone else's.
func (l logLinker) links(folder int32, logs []string) (links []link) {
	for _, log := range logs {
		if log = path.Clean(log); int(folder) < len(l.toFolder) && strings.HasPrefix(log, "logs/") {
			address := url.URL{Path: path.Join(l.toFolder[folder], log)}
			links = append(links, link{strings.TrimPrefix(path.Ext(log), "."), address.String()})
		}
	}
	return links
}

// failure is a group of failures, as a page shows it.
type failure struct {
	*study.FailureGroup
	Examples []example
}

type example struct {
	Instance string
	Logs     []link
}

func (l logLinker) failures(groups []*study.FailureGroup) []failure {
	failures := make([]failure, len(groups))
	for k, group := range groups {
		failures[k].FailureGroup = group
		for _, e := range group.Examples {
			failures[k].Examples = append(failures[k].Examples, example{e.Instance, l.links(e.Folder, e.Logs)})
		}
	}
	return failures
}
