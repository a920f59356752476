// Package parcel lets solvers travel from a coordinator to its workers, through a broker that
// neither trusts.
//
// A parcel is two objects. Its content is the solvers' files, end to end. Its label has the
// commands and the hash and size of every file, and is signed with the coordinator's key. A
// worker fetches the content only after the label has passed.
package parcel

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/docker/go-units"
	"github.com/nats-io/nkeys"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

const (
	// DefaultSizeLimit is the most bytes of files that a coordinator sends, and that a worker holds.
	DefaultSizeLimit = 256 << 20
	// LabelLimit has room for the most files that a solver may have.
	LabelLimit = 32 << 20
	// purpose keeps a signature that the key made for something else from passing for a label's.
	purpose = "gapsweep: solvers to run\n"
)

// Solver is one that travels.
type Solver struct {
	queue.Solver
	Source builds.Build `json:"source"`
}

// Contents is what a label says.
type Contents struct {
	Solvers []Solver `json:"solvers"`
	// Object names the content, which has Size bytes.
	Object string `json:"object"`
	Size   int64  `json:"size"`
}

type label struct {
	Key       string `json:"key"`
	Signature []byte `json:"signature"`
	Contents  []byte `json:"contents"`
}

// Seal reads the solvers' files, which must be as their builds say, and signs for them.
func Seal(key nkeys.KeyPair, solvers []Solver, sizeLimit int64) (*queue.Parcel, error) {
	contents := Contents{Solvers: solvers}
	for _, solver := range solvers {
		contents.Size += solver.Source.Size()
	}
	if err := contents.Fits(sizeLimit); err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, contents.Size))
	for _, solver := range solvers {
		if err := (builds.Installed{Build: solver.Source}).Pack(content); err != nil {
			return nil, fmt.Errorf("solver %q: %w", solver.Name, err)
		}
	}
	contents.Object = queue.ObjectName(content.Bytes())
	signed, err := sign(key, contents)
	return &queue.Parcel{Label: signed, Content: content.Bytes()}, err
}

func sign(key nkeys.KeyPair, contents Contents) (_ []byte, err error) {
	var l label
	if l.Contents, err = json.Marshal(contents); err != nil {
		return nil, err
	}
	if l.Key, err = key.PublicKey(); err != nil {
		return nil, err
	}
	if l.Signature, err = key.Sign(append([]byte(purpose), l.Contents...)); err != nil {
		return nil, err
	}
	return json.Marshal(l)
}

// Fits refuses files that take more than the given bytes.
func (c Contents) Fits(room int64) error {
	if c.Size > room {
		return fmt.Errorf("the solvers' files take %s, and --solver-size-limit leaves room for %s",
			units.BytesSize(float64(c.Size)), units.BytesSize(float64(max(room, 0))))
	}
	return nil
}

// Open returns what a label says, if one of the trusted public keys has signed it.
func Open(data []byte, trusted []string) (contents Contents, err error) {
	var l label
	if json.Unmarshal(data, &l) != nil {
		return contents, errors.New("their label is damaged")
	}
	if !slices.Contains(trusted, l.Key) {
		return contents, fmt.Errorf("they are signed with the key %.60q, which is not a --trust-key of this worker", l.Key)
	}
	key, err := nkeys.FromPublicKey(l.Key)
	if err != nil {
		return contents, err
	}
	if key.Verify(append([]byte(purpose), l.Contents...), l.Signature) != nil {
		return contents, errors.New("their signature is false, so they were changed on the way")
	}
	if err := json.Unmarshal(l.Contents, &contents); err != nil {
		return Contents{}, err
	}
	return contents, nil
}

// Unpack puts each solver's files in a new folder of its name, inside the given one.
func (c Contents) Unpack(content []byte, folder string) ([]builds.Installed, error) {
	installed, from := make([]builds.Installed, len(c.Solvers)), bytes.NewReader(content)
	for k, solver := range c.Solvers {
		err := queue.CheckSolverName(solver.Name)
		if err == nil {
			installed[k], err = solver.Source.Unpack(from, filepath.Join(folder, solver.Name))
		}
		if err != nil {
			return nil, err
		}
	}
	return installed, nil
}
