package gap_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Run folders hold hashes of these bytes.
func TestBothFormsAreFixed(t *testing.T) {
	spec := gap.Spec{
		Values: [][]int64{{1, -2}, {3, 4}}, Weights: [][]int64{{5, 64}, {gap.Forbidden, 7}}, Capacities: []int64{8, 9}, WeightDecimals: 1,
	}
	const dense = "GAP1\x04\x04\x00\x02\x10\x12\x02\x03\x00\x08\x0a\x80\x01\xfe\xff\xff\xff\xff\xff\xff\xff\xff\x01\x0e"
	if got := build(t, spec).Encode(); string(got) != dense {
		t.Errorf("the dense form is %q", got)
	}
	spec.Rules = gap.Rules{MaxJobs: []int64{1}, Pinned: map[int]int{0: 1}, Apart: [][]int{{1, 0}}}
	const compact = "GAP2\x04\x04\x00\x02\x10\x12" +
		"\x04\x00\x04\x00\x02\x00\x02\x02" + "\x04\x00\x04\x02\x03\x00\x02\x08" + "\x04\x00\x04\x0a\x80\x01\x00\x02\x0e" +
		"\x00" + "\x04\x02\x02\x00\x00\x00\x00\x00" + "\x00\x02\x00\x02" + "\x00\x02\x04\x00\x02" + "\x00\x00"
	if got := build(t, spec).Encode(); string(got) != compact {
		t.Errorf("the compact form is %q", got)
	}
}

func TestDecodeReadsWhatWasEncodedAndNoPartOfIt(t *testing.T) {
	for seed := range uint64(300) {
		in := gaptest.WithRules(t, seed, gap.Min, gap.AllRules()...)
		data := in.Encode()
		decoded, err := gap.Decode(data)
		if sum := sha256.Sum256(data); err != nil || decoded.Hash() != hex.EncodeToString(sum[:]) || !slices.Equal(decoded.Uses(), in.Uses()) {
			t.Fatalf("%s: %v", in.Name(), err)
		}
		for length := range data {
			if _, err := gap.Decode(data[:length]); err == nil {
				t.Fatalf("%s: %d of %d bytes were read as an instance", in.Name(), length, len(data))
			}
		}
		if _, err := gap.Decode(append(data, 0)); err == nil {
			t.Fatalf("%s: a byte too many was ignored", in.Name())
		}
	}
}

func TestALargePlainInstanceTravelsCompactlyUnderItsDenseHash(t *testing.T) {
	row := slices.Repeat([]int64{1}, 4000)
	in := build(t, gap.Spec{Values: [][]int64{row}, Weights: [][]int64{row}, Capacities: make([]int64, 300)})
	dense, compact := in.Encode(), in.EncodeCompact()
	decoded, err := gap.Decode(compact)
	if sum := sha256.Sum256(dense); err != nil || decoded.Hash() != hex.EncodeToString(sum[:]) {
		t.Fatalf("the hash changed: %v", err)
	}
	if !bytes.HasPrefix(dense, []byte("GAP1")) || len(compact) > len(dense)/100 {
		t.Errorf("%d bytes against %d", len(compact), len(dense))
	}
}

func FuzzDecode(f *testing.F) {
	for seed := range uint64(40) {
		f.Add(gaptest.WithRules(f, seed, gap.Min, gap.AllRules()...).Encode())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := gap.Decode(data)
		if err != nil || in.Jobs() > 10_000 {
			return
		}
		again, err := gap.Decode(in.EncodeCompact())
		if err != nil || again.Hash() != in.Hash() {
			t.Fatalf("an accepted instance does not survive its own encoding: %v", err)
		}
		if verdict := gap.Check(in, gap.Min, make(gap.Assignment, in.Jobs())); verdict.Loads[0] < 0 {
			t.Fatalf("a load overflowed: %+v", verdict)
		}
	})
}
