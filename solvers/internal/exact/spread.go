package exact

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"slices"
	"sync"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A parcel is a node on its way to another process. The zero value has no solution.
type parcel struct {
	Node *lagrange.Portable
	// Tree and RootBound are of the sender's root, which is the node itself if IsRoot.
	Tree      treeShape
	RootBound int64
	IsRoot    bool
	// These are the decision that made the node.
	Machine, Job, Side int
	Moved              float64
	BoundBefore        int64
}

// treeShape tells apart the roots that two versions of the solver might make of one instance.
type treeShape struct {
	Scale       piece.Scale
	Jobs, Pairs int
	Worst       int64
}

func (p *Proof) shape() treeShape {
	return treeShape{prooflog.ScaleOf(p.units), len(p.root.Jobs), p.root.Pairs(), p.worst}
}

func (s *Search) wrap(n *lagrange.Node, origin decision) (piece.Node, error) {
	sent := parcel{
		Tree: s.shape(), RootBound: s.question.rootBound, IsRoot: n == s.root,
		Machine: origin.machine, Job: origin.job, Side: origin.side, Moved: origin.moved, BoundBefore: origin.bound,
	}
	if n != nil {
		sent.Node = new(s.root.Export(n, s.tree.assignment))
	}
	var packed bytes.Buffer
	err := gob.NewEncoder(&packed).Encode(sent)
	return packed.Bytes(), err
}

// unwrap gives the root the node's prices, and leaves in s.first the choices that make the node of it.
func (s *Search) unwrap(node piece.Node) (got parcel, err error) {
	if err := gob.NewDecoder(bytes.NewReader(node)).Decode(&got); err != nil {
		return got, err
	}
	if got.Tree != s.shape() {
		return got, errors.New("the subtree comes from a version of gapsweep that builds another tree")
	}
	s.question.rootBound = got.RootBound
	if got.Node != nil {
		s.root.Import(*got.Node, &s.first)
	}
	return got, nil
}

// adopt makes the node the search's subtree.
func (s *Search) adopt(node piece.Node) error {
	got, err := s.unwrap(node)
	if err != nil {
		return err
	}
	if got.IsRoot {
		s.plant()
		return nil
	}
	s.tree = s.newSubtree()
	s.tree.log = s.log.Begin()
	if got.Node == nil {
		s.tree.log.PruneUnpriced()
		return nil
	}
	s.descend(s.tree, s.root, &s.first, decision{machine: got.Machine, job: got.Job, side: got.Side, moved: got.Moved, bound: got.BoundBefore})
	return nil
}

// FindRoot does the task of that name, but for the bound, which goes to the recorder. Its costs
// are the model's.
func (s *Search) FindRoot() (answer piece.Answer, err error) {
	for !s.over() && s.rootRounds.Load() >= 0 {
		s.ascendRoot()
	}
	steps, err := s.log.KeptSteps()
	answer = piece.Answer{Work: int64(s.Work()), Scale: prooflog.ScaleOf(s.units), Parts: []piece.Part{{Steps: steps}}}
	if err != nil || s.recorder.Closed() {
		return answer, err
	}
	s.tree, s.question.rootBound = s.newSubtree(), s.root.Bound
	answer.Root = &piece.Root{Dearest: s.units.MostCost(s.worst)}
	answer.Root.Node, err = s.wrap(s.root, decision{})
	return answer, err
}

// Search does a task of that name which brings the root and a solution. Its target must be a cost of the model.
func (s *Beam) Search(task piece.Task) (answer piece.Answer, err error) {
	if _, err := s.search.unwrap(task.Nodes[0]); err != nil {
		return answer, err
	}
	s.search.rootRounds.Store(-1)
	s.leastTarget = task.Target
	s.spent[s.random.IntN(len(s.spent))]-- // a short task has time for one target
	return piece.Answer{Work: int64(s.Advance(work.Units(task.Budget)))}, nil
}

// Explore does the task of that name, whose target must be a cost of the model. It takes at least
// one step. A subtree that the context interrupts counts as not reached. The root is spoiled.
func (s *Search) Explore(task piece.Task) (answer piece.Answer, err error) {
	s.question.Target = task.Target
	s.brancher.addGains(task.Gains)
	if s.model.Rules == nil { // only narrowing under rules resets a bin's sides
		defer s.borrowFrames()()
	}
	for k := 0; k < len(task.Nodes) && (k == 0 || s.Work() < work.Units(task.Budget)); k++ {
		if err := s.adopt(task.Nodes[k]); err != nil {
			return answer, err
		}
		for due := true; due && s.tree.depth > 0; due = s.Work() < work.Units(task.Budget) && s.ctx.Err() == nil {
			s.visit()
		}
		if s.ctx.Err() != nil {
			break
		}
		part, err := s.leaveOpen()
		if err != nil {
			return answer, err
		}
		answer.Parts = append(answer.Parts, part)
	}
	answer.Work, answer.Gains = int64(s.Work()), s.brancher.gainsBeyond(task.Gains)
	return answer, nil // an interrupted task still answers for the subtrees that it finished
}

// spareFrames pass from task to task. A short task would spend much of its time on growing its own.
var spareFrames = sync.Pool{New: func() any { return new([]*frame) }}

func (s *Search) borrowFrames() (giveBack func()) {
	frames, _ := spareFrames.Get().(*[]*frame)
	t := s.newSubtree()
	t.frames, s.retired = *frames, t
	return func() {
		*frames = t.frames
		spareFrames.Put(frames)
	}
}

// leaveOpen ends the subtree. What is left of it is each frame's second branch, and the deepest
// node if that has not branched.
func (s *Search) leaveOpen() (part piece.Part, err error) {
	t := s.tree
	defer s.retire(t)
	for _, f := range slices.Backward(t.frames[:t.depth]) {
		n, origin := &f.node, f.origin
		if f.branched {
			n, origin = &s.spare, f.pending
			possible := s.solver.Narrow(n, &f.node, &f.choices, t.assignment)
			if !possible {
				n = nil
			}
		}
		node, err := s.wrap(n, origin)
		if err != nil {
			return part, err
		}
		part.Open = append(part.Open, node)
	}
	part.Steps, err = t.log.Steps()
	return part, err
}

// addGains learns what others have. Without that, each task would branch as blindly as the first.
func (b *brancher) addGains(known piece.Gains) {
	for _, gain := range known {
		for _, g := range b.learners(int(gain.Machine), int(gain.Job)) {
			for side := range g {
				g[side].sum, g[side].count = g[side].sum+gain.Sum[side], g[side].count+gain.Count[side]
			}
		}
	}
}

// gainsBeyond returns what was learned after addGains.
func (b *brancher) gainsBeyond(known piece.Gains) (learned piece.Gains) {
	undo := slices.Clone(known)
	for k, gain := range undo {
		undo[k].Sum, undo[k].Count = [2]float32{-gain.Sum[0], -gain.Sum[1]}, [2]float32{-gain.Count[0], -gain.Count[1]}
	}
	b.addGains(undo)
	note := func(machine int, job int32, g gains) {
		if cmp.Or(g[0].count, g[1].count) > 0 {
			learned = append(learned, piece.Gain{
				Machine: int32(machine), Job: job, Sum: [2]float32{g[0].sum, g[1].sum}, Count: [2]float32{g[0].count, g[1].count},
			})
		}
	}
	for machine, row := range b.byPair {
		note(machine, int32(b.model.Jobs+machine), b.byOpening[machine])
		for item, g := range row {
			note(machine, b.model.Rows[machine].Job[item], g)
		}
	}
	return learned
}
