package dataset

import (
	"encoding/binary"
	"math"
)

// A codec writes a row's fields to its bytes, or reads them back. It serves only the sorter's
// own scratch file, where encoding/gob would take a sixth of a report's time.
type codec struct {
	bytes   []byte
	reading bool
}

// code goes through every field, so that writing and reading cannot disagree.
func (r *Row) code(c *codec) {
	for _, n := range [...]*int32{&r.Instance, &r.Algorithm, &r.Folder, &r.Build} {
		codeInteger(c, n)
	}
	codeInteger(c, &r.Seed)
	codeInteger(c, &r.Line)
	codeInteger(c, &r.PeakMemoryBytes)
	c.flag(&r.Seeded)
	c.flag(&r.Stopped)
	for _, x := range [...]*float64{&r.Objective, &r.Bound, &r.ObjectiveBound, &r.LoadRatio, &r.CPUSeconds, &r.WallSeconds, &r.OverrunSeconds} {
		c.float(x)
	}
	for _, text := range [...]*string{(*string)(&r.Status), &r.ObjectiveText, &r.Goals, &r.Worker, &r.Message, &r.Stats} {
		c.text(text)
	}
	for k := range codeLength(c, &r.Logs) {
		c.text(&r.Logs[k])
	}
	for k := range codeLength(c, &r.Trace) {
		c.float(&r.Trace[k].Seconds)
		c.float(&r.Trace[k].Objective)
	}
}

func (c *codec) take(size int) (taken []byte) {
	taken, c.bytes = c.bytes[:size], c.bytes[size:]
	return taken
}

func codeInteger[T int | int32 | int64](c *codec, n *T) {
	if c.reading {
		value, size := binary.Varint(c.bytes)
		*n, c.bytes = T(value), c.bytes[size:]
	} else {
		c.bytes = binary.AppendVarint(c.bytes, int64(*n))
	}
}

// codeLength gives a list that is being read its length.
func codeLength[T any](c *codec, list *[]T) int {
	length := len(*list)
	if codeInteger(c, &length); c.reading && length > 0 {
		*list = make([]T, length)
	}
	return length
}

func (c *codec) flag(set *bool) {
	bit := 0
	if *set {
		bit = 1
	}
	codeInteger(c, &bit)
	*set = bit == 1
}

func (c *codec) float(x *float64) {
	const size = 8
	if c.reading {
		*x = math.Float64frombits(binary.LittleEndian.Uint64(c.take(size)))
	} else {
		c.bytes = binary.LittleEndian.AppendUint64(c.bytes, math.Float64bits(*x))
	}
}

func (c *codec) text(text *string) {
	length := len(*text)
	if codeInteger(c, &length); c.reading {
		*text = string(c.take(length))
	} else {
		c.bytes = append(c.bytes, *text...)
	}
}
