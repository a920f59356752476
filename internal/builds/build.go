// Package builds says exactly what an own solver is: its command, its parameters, and the
// contents of its files. It finds those files, notices when they change, and copies them.
package builds

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// Build is an own solver at one moment.
type Build struct {
	// Command is as the config has it, and Dir is the absolute path that its paths start from.
	Command   []string `json:"command"`
	Dir       string   `json:"dir"`
	ExitCodes []int    `json:"exit_codes,omitempty"`
	// Files are in the order of their paths.
	Files []File `json:"files,omitempty"`
}

// File is a file of a solver.
type File struct {
	// Path is absolute, or starts from the build's Dir.
	Path       string `json:"path"`
	Hash       string `json:"hash"`
	Size       int64  `json:"size"`
	Executable bool   `json:"executable,omitempty"`
}

// Size is the bytes of all the files.
func (b Build) Size() (bytes int64) {
	for _, file := range b.Files {
		bytes += file.Size
	}
	return bytes
}

// Digest stands for a build and its parameters, wherever its files are. An empty part is not known.
type Digest struct {
	Command    string `json:"command,omitempty"`
	Files      string `json:"files,omitempty"`
	Parameters string `json:"parameters,omitempty"`
}

// Digest leaves out the files' permissions, which copying and umasks change. Run folders hold
// hashes that rest on it, so what it covers, and in which form, is fixed.
func (b Build) Digest(parameters parameter.Space) Digest {
	var files, domains []string
	for _, file := range b.Files {
		files = append(files, file.Path, file.Hash)
	}
	for _, p := range parameters {
		domains = append(domains, p.Name, parameter.Domain(p), string(p.Default))
	}
	return Digest{Command: shortHash(append([]string{fmt.Sprint(b.exitCodes())}, b.Command...)), Files: shortHash(files), Parameters: shortHash(domains)}
}

func (b Build) exitCodes() []int {
	if len(b.ExitCodes) == 0 {
		return []int{0}
	}
	return slices.Compact(slices.Sorted(slices.Values(b.ExitCodes)))
}

// shortLength is in hexadecimal digits. Such a hash tells builds apart; only whole ones are signed.
const shortLength = 16

func shortHash(parts []string) string {
	sum := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(sum, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(sum.Sum(nil))[:shortLength]
}

// SolverHash is that of a result. It covers a setting's values, and not the lists that they came
// from, so a grid can grow. A registered algorithm has no digest, and its name stands for it.
func (d Digest) SolverHash(solver string, values parameter.Values) string {
	parts := []string{d.Command, d.Files}
	if d == (Digest{}) {
		parts[0] = solver
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, name, string(values[name]))
	}
	return shortHash(parts)
}

// Differences names the parts that both know and that differ, as in "command and files".
// It is empty if there are none.
func (d Digest) Differences(other Digest) string {
	var parts []string
	note := func(part, ours, theirs string) {
		if ours != theirs && ours != "" && theirs != "" {
			parts = append(parts, part)
		}
	}
	note("command", d.Command, other.Command)
	note("files", d.Files, other.Files)
	note("parameters", d.Parameters, other.Parameters)
	return strings.Join(parts, " and ")
}

// Changes says in a few phrases how a build differs from an earlier one.
func (b Build) Changes(earlier Build) (changes []string) {
	if !slices.Equal(earlier.Command, b.Command) {
		changes = append(changes, fmt.Sprintf("its command was %s, and is now %s", listed(earlier.Command), listed(b.Command)))
	}
	if !slices.Equal(earlier.exitCodes(), b.exitCodes()) {
		changes = append(changes, fmt.Sprintf("its exit-codes were %v, and are now %v", earlier.exitCodes(), b.exitCodes()))
	}
	was := map[string]string{}
	for _, file := range earlier.Files {
		was[file.Path] = file.Hash
	}
	for _, file := range b.Files {
		if hash, known := was[file.Path]; !known {
			changes = append(changes, fmt.Sprintf("the file %q is new", file.Path))
		} else if hash != file.Hash {
			changes = append(changes, fmt.Sprintf("the file %q has changed", file.Path))
		}
		delete(was, file.Path)
	}
	for _, path := range slices.Sorted(maps.Keys(was)) {
		changes = append(changes, fmt.Sprintf("the file %q is gone", path))
	}
	const mostNamed = 5
	if more := len(changes) - mostNamed; more > 0 {
		changes = append(changes[:mostNamed], fmt.Sprintf("and %d more", more))
	}
	return changes
}

func listed(args []string) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(args) // any text can be encoded
	return strings.TrimSpace(text.String())
}
