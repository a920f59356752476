package gap

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"slices"
)

// An instance has three binary forms, all made of varints. Run folders store their hashes,
// so none can change.
const (
	// denseTag opens the form with a value and a weight for every pair, forbidden or not.
	denseTag = "GAP1"
	// compactTag opens the form that holds only what is stored, and the rules.
	compactTag = "GAP2"
	// laterTag opens the compact form with costs by job, limits and goals at its end.
	laterTag = "GAP3"
)

// smallPairs is the size up to which the dense form is cheap, however few pairs are stored.
const smallPairs = 1 << 20

var errDamaged = errors.New("not an encoded instance, or a damaged one")

// Encode returns the instance's numbers in a form that Decode reads. Names are left out.
// For plain GAP of up to MaxPairs machines × jobs, its size follows that product.
func (in *Instance) Encode() []byte {
	if !in.hasDenseForm() {
		return in.compactForm()
	}
	out := bytes.NewBuffer(make([]byte, 0, 2*in.Machines()*in.jobs+10*in.Machines()+32))
	in.writeDenseForm(out)
	return out.Bytes()
}

// EncodeCompact is Encode with a size that follows the stored pairs. The two differ only
// for a large instance whose pairs are mostly forbidden, or whose machines are mostly alike.
func (in *Instance) EncodeCompact() []byte {
	if in.Machines()*in.jobs > max(smallPairs, 4*in.storedPairs()) {
		return in.compactForm()
	}
	return in.Encode()
}

// Hash identifies the instance by its numbers: the SHA-256 of Encode, in hexadecimal.
func (in *Instance) Hash() string {
	sum := sha256.New()
	if in.hasDenseForm() {
		in.writeDenseForm(sum)
	} else {
		sum.Write(in.compactForm())
	}
	return hex.EncodeToString(sum.Sum(nil))
}

func (in *Instance) hasDenseForm() bool {
	return !in.valueless && in.Uses() == nil && in.jobs <= MaxPairs/in.Machines()
}

// writeDenseForm holds one row at a time. The writer must be one that cannot fail.
func (in *Instance) writeDenseForm(w io.Writer) {
	out := appendNumbers([]byte(denseTag), in.Machines(), in.jobs, in.valueDecimals, in.weightDecimals)
	out = appendNumbers(out, in.capacities...)
	_, _ = w.Write(out)
	writeRows := func(numbersOf func(*row) []int64, absent int64) {
		var filler []byte
		for i := range in.rows {
			r := &in.rows[i]
			if filler == nil && r.jobs != nil {
				filler = bytes.Repeat(appendNumbers(nil, absent), in.jobs)
			}
			if i == 0 || r.firstAlike != in.FirstAlike(i-1) {
				out = appendDenseRow(out[:0], r.jobs, numbersOf(r), filler, in.jobs)
			}
			_, _ = w.Write(out)
		}
	}
	writeRows(func(r *row) []int64 { return r.values }, 0)
	writeRows(func(r *row) []int64 { return r.weights }, Forbidden)
}

// appendDenseRow fills the gaps between listed jobs from a row in which every job is absent.
func appendDenseRow(out []byte, listed []int32, numbers []int64, filler []byte, jobs int) []byte {
	if listed == nil {
		return appendNumbers(out, numbers...)
	}
	width, next := len(filler)/jobs, 0
	for k, job := range listed {
		out = binary.AppendVarint(append(out, filler[next*width:int(job)*width]...), numbers[k])
		next = int(job) + 1
	}
	return append(out, filler[next*width:]...)
}

func appendNumbers[T number](out []byte, numbers ...T) []byte {
	for _, n := range numbers {
		out = binary.AppendVarint(out, int64(n))
	}
	return out
}

// Decode reads what Encode or EncodeCompact wrote, and checks it as New does.
func Decode(data []byte) (*Instance, error) {
	dense := bytes.HasPrefix(data, []byte(denseTag))
	later := bytes.HasPrefix(data, []byte(laterTag))
	if !dense && !later && !bytes.HasPrefix(data, []byte(compactTag)) {
		return nil, errDamaged
	}
	d := decoder{data: data[len(denseTag):]}
	machines := d.next()
	spec := Spec{Jobs: d.next(), ValueDecimals: d.next(), WeightDecimals: d.next()}
	if d.damaged {
		return nil, errDamaged
	}
	if err := checkSize(machines, spec.Jobs); err != nil {
		return nil, err
	}
	spec.Capacities = readNumbers[int64](&d, machines)
	if dense {
		spec.Values = d.readDenseRows(machines, spec.Jobs)
		spec.Weights = d.readDenseRows(machines, spec.Jobs)
	} else {
		d.readCompactForm(&spec)
	}
	if later {
		d.readLaterRules(&spec.Rules)
	}
	if d.damaged || len(d.data) > 0 {
		return nil, errDamaged
	}
	return New(spec)
}

// A decoder reads varints. After a fault it gives only zeros and empty lists.
type decoder struct {
	data    []byte
	damaged bool
}

func (d *decoder) next() int {
	n, size := binary.Varint(d.data)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.data = d.data[size:]
	return int(n)
}

func (d *decoder) fail() { d.data, d.damaged = nil, true }

// expect returns a count of things that are still to come. Each takes at least a byte, so
// a damaged count cannot claim memory.
func (d *decoder) expect(count int) int {
	if count < 0 || count > len(d.data) {
		d.fail()
		return 0
	}
	return count
}

func (d *decoder) readDenseRows(machines, jobs int) [][]int64 {
	numbers := readNumbers[int64](d, machines*jobs)
	return slices.AppendSeq(make([][]int64, 0, len(numbers)/jobs), slices.Chunk(numbers, jobs))
}

func readNumbers[T number](d *decoder, count int) []T {
	numbers := make([]T, d.expect(count))
	for k := range numbers {
		n := d.next()
		if numbers[k] = T(n); int(numbers[k]) != n {
			d.fail()
		}
	}
	return numbers
}
