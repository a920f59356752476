// Package spread keeps the books of one proof that many workers share: which question is asked,
// which of its subtrees are open, and what each task does next. It neither solves nor sends.
//
// Each node of the question's tree is at all times in one place: it waits, a task holds it, or
// a part has replaced it with the nodes that it left open. The question is refuted when none is left.
package spread

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Proof is not safe for concurrent use. It must be closed.
type Proof struct {
	state
	instance *gap.Instance
	journal  *journal

	running  map[uint64]*job
	lastJob  uint64
	slots    int64 // at the last task
	failures int   // in a row
	// inherited is true while the root is from the folder. Tasks up to lastUprooted had a root that is gone.
	inherited    bool
	lastUprooted uint64
	// gainOf finds a machine and a job in Gains.
	gainOf  map[[2]int32]int
	budgets budgets
}

// state is all that outlasts the process.
type state struct {
	Format int `json:"format"`
	// Instance is its hash.
	Instance string      `json:"instance"`
	Problem  gap.Problem `json:"problem"`
	Certify  bool        `json:"certify"`
	Begun    time.Time   `json:"begun"`

	Best  gap.Assignment `json:"best"`
	Cost  int64          `json:"cost"`
	Bound int64          `json:"bound"`

	Root     *piece.Root    `json:"root"`
	Scale    piece.Scale    `json:"scale"`
	Question piece.Question `json:"question"`
	// Open has the nodes that wait, the next one last. In the file, it also has those that tasks hold.
	Open     []node      `json:"open"`
	LastNode uint64      `json:"last_node"`
	Gains    piece.Gains `json:"gains"`
	// Tree is the question's, and Kept is the one that proves Bound.
	Tree tree `json:"tree"`
	Kept tree `json:"kept"`

	// Spent is the work on this question so far, and Expected a guess at all of it.
	Spent    int64 `json:"spent"`
	Expected int64 `json:"expected"`
	// Proved and Searched are all the work on trees and on searches.
	Proved   int64         `json:"proved"`
	Searched int64         `json:"searched"`
	Searches uint64        `json:"searches"`
	CPU      time.Duration `json:"cpu"`
}

type node struct {
	ID uint64 `json:"id"`
	// Share is a guess at its part of the question's work.
	Share float64    `json:"share"`
	Top   piece.Node `json:"top"`
}

// A job is a task that has no result yet.
type job struct {
	kind piece.Kind
	// nodes are dropped when their question is.
	nodes []node
}

// Closed reports whether the best solution is proved optimal, or none can exist.
func (p *Proof) Closed() bool { return p.Bound >= p.Cost }

// Offer takes an assignment if it is feasible and the best so far.
func (p *Proof) Offer(assignment gap.Assignment) {
	if assignment == nil {
		return
	}
	verdict := gap.Check(p.instance, p.Problem, assignment)
	if cost := piece.Signed(p.Problem, verdict.Objective); verdict.Feasible() && cost < p.Cost {
		p.Best, p.Cost = assignment, cost
	}
}

// mostFailures ends a proof whose tasks fail wherever they run. The queue has already tried each on other workers.
const mostFailures = 3

var errContradicted = errors.New("a checked solution contradicts a bound that a worker gave: begin again with another --out, and with --certificate")

// Enter takes the one result of a task that Next gave.
func (p *Proof) Enter(id uint64, result outcome.Outcome) error {
	j, answer := p.running[id], result.Piece
	if answer == nil || !j.answeredBy(answer, p.Certify) {
		delete(p.running, id)
		p.putBack(j.nodes)
		if p.inherited && strings.Contains(result.Message, piece.OtherTree) {
			p.uproot()
		}
		if id <= p.lastUprooted {
			return nil
		}
		if p.failures++; p.failures < mostFailures {
			return nil
		}
		return fmt.Errorf("the proof's tasks keep failing, the last with the status %s: %s", result.Status, cmp.Or(result.Message, "it did nothing"))
	}
	p.Offer(result.Assignment)
	if max(p.Bound, answer.Bound) > p.Cost {
		return errContradicted
	}
	var err error
	switch j.kind {
	case piece.FindRoot:
		err = p.enterRoot(answer)
	case piece.Explore:
		err = p.enterParts(j, answer)
	case piece.Search:
	}
	if err != nil {
		return err
	}
	delete(p.running, id)
	p.failures, p.CPU = 0, p.CPU+result.CPU
	if !p.Certify {
		p.Bound = max(p.Bound, answer.Bound)
	}
	p.steer()
	if p.Root == nil && j.kind == piece.FindRoot && !p.Closed() { // or it would be asked again for ever
		return errors.New("a worker found nothing left to prove, but its bound does not meet a checked solution")
	}
	if j.kind == piece.FindRoot { // from here on there is a bound to show
		return p.save()
	}
	return p.saveIfDue()
}

func (j *job) answeredBy(answer *piece.Answer, certify bool) bool {
	switch j.kind {
	case piece.FindRoot:
		return answer.Bound != piece.NoBound && (answer.Root == nil || answer.Scale.Grain > 0) && (len(answer.Parts) == 1 || !certify)
	case piece.Explore:
		return j.nodes == nil || len(answer.Parts) > 0 && len(answer.Parts) <= len(j.nodes)
	default:
		return true
	}
}

func (p *Proof) putBack(nodes []node) {
	for _, n := range slices.Backward(nodes) {
		p.Open = append(p.Open, n)
	}
}

func (p *Proof) enterRoot(answer *piece.Answer) error {
	if p.Certify && (p.Kept.Root == 0 || answer.Bound > p.Bound || answer.Scale != p.Scale) { // steps are in a scale's units
		kept := tree{Root: p.LastNode + 1}
		if err := p.journal.addPart(&kept, kept.Root, 0, answer.Parts[0]); err != nil {
			return err
		}
		p.Kept, p.Bound, p.LastNode = kept, answer.Bound, kept.Root
	}
	p.Root, p.Scale, p.Proved = answer.Root, answer.Scale, p.Proved+answer.Work
	return nil
}

// secondBranchShare is the guess at what a node's second branch holds of the node's work.
const secondBranchShare = 0.6

// enterParts changes nothing that is saved until the steps are written.
func (p *Proof) enterParts(j *job, answer *piece.Answer) error {
	if j.nodes == nil {
		return nil
	}
	written, last := p.Tree, p.LastNode
	var left []node
	for k, part := range answer.Parts {
		if p.Certify {
			if err := p.journal.addPart(&written, j.nodes[k].ID, last+1, part); err != nil {
				return err
			}
		}
		below, share := make([]node, len(part.Open)), j.nodes[k].Share
		for at, top := range slices.Backward(part.Open) {
			below[at] = node{ID: last + 1 + uint64(at), Share: share, Top: top}
			if at > 0 {
				below[at].Share *= secondBranchShare
			}
			share -= below[at].Share
		}
		left, last = append(left, below...), last+uint64(len(below))
	}
	p.Tree, p.LastNode = written, last
	p.putBack(append(left, j.nodes[len(answer.Parts):]...))
	p.Spent, p.Proved = p.Spent+answer.Work, p.Proved+answer.Work
	p.learn(answer.Gains)
	return nil
}

// steer keeps the open nodes to the question at hand.
func (p *Proof) steer() {
	if p.Root == nil {
		return
	}
	const leastTasksPerSlot = 10
	growth := float64(p.Spent) / float64(p.Question.LastWork+1)
	turn := p.Question.Steer(piece.Standing{
		Bound: p.Bound, Best: p.Cost, Grain: p.Scale.Grain, Dearest: p.Root.Dearest,
		Exhausted: len(p.allOpen()) == 0, Spent: p.Spent, SmallTree: leastTasksPerSlot * p.slots * p.budgets.least,
	})
	if turn.Refuted {
		p.Bound, p.Kept = turn.Bound, p.Tree
		p.Expected = int64(float64(p.Spent) * min(max(growth, leastGrowth), mostGrowth))
	}
	if turn.Ended {
		p.dropTree()
	}
	if turn.Asked {
		p.LastNode++
		p.Open, p.Tree = []node{{ID: p.LastNode, Share: 1, Top: p.Root.Node}}, tree{Root: p.LastNode}
	}
}

func (p *Proof) dropTree() {
	p.Open, p.Tree, p.Spent = nil, tree{}, 0
	for _, j := range p.running {
		j.nodes = nil
	}
}

// uproot starts from a new root, since the workers cannot read the folder's. The best solution and the bound stay.
func (p *Proof) uproot() {
	p.dropTree()
	p.relearn(nil)
	p.Root, p.Question, p.inherited, p.lastUprooted = nil, piece.Question{}, false, p.lastJob
}

// allOpen returns the nodes that wait, and then those that tasks hold.
func (p *Proof) allOpen() []node {
	open := slices.Clone(p.Open)
	for _, j := range p.running {
		open = append(open, j.nodes...)
	}
	return open
}

// mostGains keeps a task small. Past it, the half that was branched on least is forgotten.
const mostGains = 2000

func (p *Proof) learn(gains piece.Gains) {
	for _, gain := range gains {
		pair := [2]int32{gain.Machine, gain.Job}
		at, known := p.gainOf[pair]
		if !known {
			at, p.gainOf[pair] = len(p.Gains), len(p.Gains)
			p.Gains = append(p.Gains, piece.Gain{Machine: gain.Machine, Job: gain.Job})
		}
		for side := range gain.Sum {
			p.Gains[at].Sum[side] += gain.Sum[side]
			p.Gains[at].Count[side] += gain.Count[side]
		}
	}
	if all := p.Gains; len(all) > mostGains {
		slices.SortFunc(all, func(a, b piece.Gain) int { return cmp.Compare(b.Count[0]+b.Count[1], a.Count[0]+a.Count[1]) })
		p.relearn(all[:mostGains/2])
	}
}

func (p *Proof) relearn(gains piece.Gains) {
	p.Gains, p.gainOf = nil, map[[2]int32]int{}
	p.learn(gains)
}
