package spread

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	// stateFile is replaced whole. It stays as small as the open subtrees, which a log of results would not.
	stateFile = "proof.json"
	format    = 1
	// Saves are at least so far apart, and take at most one part in saveSpacing of the time.
	leastSaveInterval, saveSpacing = 100 * time.Millisecond, 50
)

// A journal is the proof's folder.
type journal struct {
	*runfolder.Folder
	due time.Time
	// steps has the open file of each tree, by its root.
	steps map[uint64]*os.File
}

// Open begins a proof in a folder, or goes on with the one that is there.
func Open(dir string, in *gap.Instance, problem gap.Problem, certify bool) (*Proof, error) {
	folder, err := runfolder.Open(dir)
	if err != nil {
		return nil, err
	}
	p := &Proof{
		instance: in, journal: &journal{Folder: folder, steps: map[uint64]*os.File{}}, running: map[uint64]*job{}, budgets: usualBudgets,
		state: state{
			Format: format, Instance: in.Hash(), Problem: problem, Certify: certify, Begun: time.Now().UTC(),
			Cost: piece.NoSolution, Bound: piece.NoBound,
		},
	}
	if err = p.resume(); err != nil {
		err = badinput.Errorf("the proof in %s: %w", dir, err)
	} else {
		p.relearn(p.Gains)
		err = p.save()
	}
	if err != nil {
		return nil, errors.Join(err, p.journal.release())
	}
	return p, nil
}

func (p *Proof) resume() error {
	text, err := os.ReadFile(p.journal.Path(stateFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var saved state
	if err == nil {
		err = json.Unmarshal(text, &saved)
	}
	const remedy = ": choose another --out"
	switch {
	case err != nil:
		return fmt.Errorf("%s cannot be read: %w", stateFile, err)
	case saved.Format != format:
		return fmt.Errorf("it has the format %d, and this gapsweep reads %d%s", saved.Format, format, remedy)
	case saved.Instance != p.Instance:
		return errors.New("it is for another instance" + remedy)
	case saved.Problem != p.Problem:
		return fmt.Errorf("it is for the problem %.20s%s", saved.Problem, remedy)
	case saved.Bound > saved.Cost:
		return errContradicted
	case p.Certify && !saved.Certify:
		return errors.New("it was begun without --certificate, so its steps were not kept" + remedy)
	}
	if p.Offer(saved.Best); p.Cost != saved.Cost || saved.Tree.Root != 0 && (saved.Root == nil || len(saved.Open) == 0) {
		return errors.New(stateFile + " is damaged" + remedy)
	}
	p.state = saved
	p.Question.Open, p.inherited = p.Tree.Root != 0, p.Root != nil
	return errors.Join(p.journal.checkSteps(p.Tree), p.journal.checkSteps(p.Kept))
}

func (p *Proof) saveIfDue() error {
	if time.Now().Before(p.journal.due) {
		return nil
	}
	return p.save()
}

// save makes the steps safe before the state that counts on them.
func (p *Proof) save() error {
	start, saved := time.Now(), p.state
	saved.Open = p.allOpen()
	err := p.journal.syncSteps(p.Tree, p.Kept)
	if err == nil {
		err = atomicfile.Write(p.journal.Path(stateFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(saved) })
	}
	if err != nil {
		return explainWrite(err)
	}
	p.journal.due = time.Now().Add(max(leastSaveInterval, saveSpacing*time.Since(start)))
	return p.journal.dropStepsBut(p.Tree, p.Kept)
}

func explainWrite(err error) error {
	return fmt.Errorf("cannot add to the proof's folder: %w; what it holds is safe: make room, and run the same command to resume", err)
}

// Close saves the proof, and releases its folder.
func (p *Proof) Close() error { return errors.Join(p.save(), p.journal.release()) }

func (j *journal) release() (err error) {
	for _, file := range j.steps {
		err = errors.Join(err, file.Close())
	}
	return errors.Join(err, j.Close())
}
