package gap

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
)

// binaryTag opens the binary form. Run folders store hashes of that form, so it cannot change.
const binaryTag = "GAP1"

var errDamaged = errors.New("not an encoded instance, or a damaged one")

// Encode returns the instance's numbers in a compact form that Decode reads. Names are left out.
func (in *Instance) Encode() []byte {
	out := append(make([]byte, 0, 2*len(in.values)+10*in.Machines()+32), binaryTag...)
	header := []int64{int64(in.Machines()), int64(in.jobs), int64(in.valueDecimals), int64(in.weightDecimals)}
	for _, numbers := range [][]int64{header, in.capacities, in.values, in.weights} {
		for _, number := range numbers {
			out = binary.AppendVarint(out, number)
		}
	}
	return out
}

// Hash identifies the instance by its numbers: the SHA-256 of Encode, in hexadecimal.
func (in *Instance) Hash() string {
	sum := sha256.Sum256(in.Encode())
	return hex.EncodeToString(sum[:])
}

// Decode reads what Encode wrote, and checks it as New does.
func Decode(data []byte) (*Instance, error) {
	data, intact := bytes.CutPrefix(data, []byte(binaryTag))
	read := func(count int) []int64 {
		if intact = intact && count <= len(data); !intact {
			return nil
		}
		numbers := make([]int64, count)
		for k := range numbers {
			number, size := binary.Varint(data)
			if size <= 0 {
				intact = false
				return nil
			}
			numbers[k], data = number, data[size:]
		}
		return numbers
	}
	header := read(4)
	if !intact {
		return nil, errDamaged
	}
	machines, jobs := int(header[0]), int(header[1])
	if err := checkSize(machines, jobs); err != nil {
		return nil, err
	}
	in := &Instance{jobs: jobs, valueDecimals: int(header[2]), weightDecimals: int(header[3])}
	in.capacities, in.values, in.weights = read(machines), read(machines*jobs), read(machines*jobs)
	if !intact || len(data) > 0 {
		return nil, errDamaged
	}
	if err := in.checkNumbers(); err != nil {
		return nil, err
	}
	return in, nil
}
