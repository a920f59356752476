// Package catalog holds a sweep's instances on disk, so that the coordinator's memory
// does not grow with their size, and so that a file edited in mid-run changes nothing.
package catalog

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// bundleSize is the size up to which small instances share an object on the broker.
const bundleSize = 64 << 10

// Catalog numbers instances from 0 as they are added. It serves one goroutine.
type Catalog struct {
	spool   *os.File
	buffer  *bufio.Writer
	pages   pages
	size    int64
	entries []entry
	byName  map[nameKey]int32
	// order lists the instances from the largest down, and bundles cuts it into runs.
	order   []int32
	bundles [][]int32

	latest      *gap.Instance
	latestIndex int
}

// An entry locates an instance's record, and the encoded instance that follows it.
type entry struct {
	offset                        int64
	recordSize, size              uint32
	machines, jobs                uint32
	bundle, bundleOffset          uint32
	valueDecimals, weightDecimals uint8
	form                          Form
	goal                          uint8 // the first, by its place in goals
	level                         queue.Level
}

// pairs stands for the work on an instance. A sparse one has about a pair for each few bytes.
func (e entry) pairs() uint64 { return min(uint64(e.machines)*uint64(e.jobs), uint64(e.size)) }

// Form says how an instance is encoded in its bundle.
type Form uint8

// The forms.
const (
	// Dense has an entry for every pair. Every release reads it.
	Dense Form = iota
	// Compact is far smaller than the instance's dense form, which Instance.Encode gives.
	Compact
	// CompactOnly is for an instance with no dense form, such as one with rules.
	CompactOnly
)

// encode returns the instance's smallest form, and its hash.
func encode(in *gap.Instance) (encoded []byte, form Form, hash string) {
	const denseTag = "GAP1"
	encoded = in.EncodeCompact()
	own := queue.ObjectName(encoded)
	if bytes.HasPrefix(encoded, []byte(denseTag)) {
		return encoded, Dense, own
	}
	if hash = in.Hash(); hash == own {
		return encoded, CompactOnly, hash
	}
	return encoded, Compact, hash
}

// A nameKey stands for a name in a fraction of the memory.
type nameKey [12]byte

func keyOf(name string) nameKey {
	sum := sha256.Sum256([]byte(name))
	return nameKey(sum[:len(nameKey{})])
}

// New returns an empty catalog.
func New() (*Catalog, error) {
	spool, err := os.CreateTemp("", "gapsweep-instances-")
	if err != nil {
		return nil, err
	}
	// Without a name, the file goes with the process, however that ends.
	if err := os.Remove(spool.Name()); err != nil {
		return nil, errors.Join(err, spool.Close())
	}
	return &Catalog{
		spool: spool, buffer: bufio.NewWriterSize(spool, 1<<16), pages: pages{file: spool}, byName: map[nameKey]int32{},
	}, nil
}

// Close frees the disk space.
func (c *Catalog) Close() error { return c.spool.Close() }

// Add appends an instance, whose name must be new.
func (c *Catalog) Add(in *gap.Instance, family string) error { return c.AddFrom(in, family, nil) }

// AddFrom is Add for an instance whose runfolder.Source is known.
func (c *Catalog) AddFrom(in *gap.Instance, family string, source []byte) error {
	encoded, form, hash := encode(in)
	goal := in.Goals()[0]
	described := runfolder.Instance{
		Name: in.Name(), Hash: hash, Family: family, Machines: in.Machines(), Jobs: in.Jobs(), Source: source,
	}
	if goal != gap.GoalObjective {
		described.Goal = goal
	}
	record, err := fastjson.Marshal(described)
	if err != nil {
		return err
	}
	c.byName[keyOf(in.Name())] = int32(len(c.entries))
	c.entries = append(c.entries, entry{
		offset: c.size, recordSize: uint32(len(record)), size: uint32(len(encoded)),
		machines: uint32(in.Machines()), jobs: uint32(in.Jobs()), form: form, level: queue.LevelOfRules(in.Uses()),
		goal:          uint8(slices.Index(goals, goal)),
		valueDecimals: uint8(in.ValueDecimals()), weightDecimals: uint8(in.WeightDecimals()),
	})
	for _, part := range [][]byte{record, encoded} {
		if _, err := c.buffer.Write(part); err != nil {
			return fmt.Errorf("keeping the instances (TMPDIR chooses where): %w", err)
		}
		c.size += int64(len(part))
	}
	return nil
}

// Seal ends the adding. Instances can be read back only after it.
func (c *Catalog) Seal() error {
	c.order = make([]int32, len(c.entries))
	for k := range c.order {
		c.order[k] = int32(k)
	}
	slices.SortFunc(c.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(c.entries[b].pairs(), c.entries[a].pairs()), cmp.Compare(a, b))
	})
	first, filled := 0, uint32(0)
	for k, index := range c.order {
		e := &c.entries[index]
		if filled > 0 && filled+e.size > bundleSize {
			c.bundles = append(c.bundles, c.order[first:k])
			first, filled = k, 0
		}
		e.bundle, e.bundleOffset = uint32(len(c.bundles)), filled
		filled += e.size
	}
	c.bundles = append(c.bundles, c.order[first:])
	return c.buffer.Flush()
}

// Len returns the number of instances.
func (c *Catalog) Len() int { return len(c.entries) }

// Find returns the number of the instance with the given name.
func (c *Catalog) Find(name string) (int, bool) {
	index, found := c.byName[keyOf(name)]
	return int(index), found
}

var goals = gap.AllGoals()

// Goal returns an instance's first goal, and the decimal places that its value stands for.
func (c *Catalog) Goal(index int, problem gap.Problem) (goal gap.Goal, decimals int) {
	e := c.entries[index]
	switch goal = goals[e.goal]; {
	case goal == gap.GoalMakespan || goal == gap.GoalObjective && problem == gap.Makespan:
		return goal, int(e.weightDecimals)
	case goal == gap.GoalObjective || goal == gap.GoalWorst:
		return goal, int(e.valueDecimals)
	}
	return goal, 0
}

// Form returns the form in which an instance is bundled.
func (c *Catalog) Form(index int) Form { return c.entries[index].form }

// Level returns the least level of a worker that can read an instance.
func (c *Catalog) Level(index int) queue.Level {
	if c.entries[index].form == CompactOnly {
		return max(c.entries[index].level, queue.Level2)
	}
	return c.entries[index].level
}

// Size returns an instance's numbers of machines and jobs.
func (c *Catalog) Size(index int) (machines, jobs int) {
	return int(c.entries[index].machines), int(c.entries[index].jobs)
}

// LargestFirst lists the instances by falling number of pairs.
func (c *Catalog) LargestFirst() []int32 { return c.order }

// Record describes an instance, without its reference values.
func (c *Catalog) Record(index int) (runfolder.Instance, error) {
	e := c.entries[index]
	var record runfolder.Instance
	data := make([]byte, e.recordSize)
	if err := c.pages.read(data, e.offset); err != nil {
		return record, err
	}
	err := fastjson.Unmarshal(data, &record)
	return record, err
}

// Instance returns an instance's numbers, without names.
func (c *Catalog) Instance(index int) (*gap.Instance, error) {
	if c.latest != nil && c.latestIndex == index {
		return c.latest, nil
	}
	encoded, err := c.appendEncoded(nil, c.entries[index])
	if err != nil {
		return nil, err
	}
	c.latestIndex = index
	c.latest, err = gap.Decode(encoded)
	return c.latest, err
}

// Locate returns an instance's bundle, and its span of bytes there.
func (c *Catalog) Locate(index int) (bundle, offset, size int) {
	e := c.entries[index]
	return int(e.bundle), int(e.bundleOffset), int(e.size)
}

// BundleSize returns the length of a bundle's content.
func (c *Catalog) BundleSize(bundle int) int {
	members := c.bundles[bundle]
	last := c.entries[members[len(members)-1]]
	return int(last.bundleOffset) + int(last.size)
}

// Bundle returns the encoded instances of a bundle, end to end.
func (c *Catalog) Bundle(bundle int) (content []byte, err error) {
	for _, index := range c.bundles[bundle] {
		if content, err = c.appendEncoded(content, c.entries[index]); err != nil {
			return nil, err
		}
	}
	return content, nil
}

func (c *Catalog) appendEncoded(to []byte, e entry) ([]byte, error) {
	start := len(to)
	to = append(to, make([]byte, e.size)...)
	return to, c.pages.read(to[start:], e.offset+int64(e.recordSize))
}
