package shape

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/pack"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Pack applies where a job weighs about the same on all machines, and all must be placed.
var Pack = schedule.Method{
	Name: "pack", Summary: "bin packing, for a first plan or the fewest machines, where a job weighs the same everywhere",
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Optional || m.Machines == 1 || families(m, false, 1) == nil {
			return nil
		}
		f := fitting{model: m, recorder: s.Recorder, fewer: opens(m) && len(Families(s)) == 1}
		// Its plans mostly meet the bound, so they end a proof.
		return &schedule.Run{Share: schedule.Fixed(packingShare * s.Emphasis()), Advance: func(budget work.Units) (work.Units, bool) {
			if f.packer == nil && (f.fewer || s.Recorder.Cost() == model.NoSolution) {
				f.packer = pack.New(m, smallestFirst(m), s.NewRandom(), s.Ctx.Done())
			}
			if f.packer == nil {
				return 0, false
			}
			return f.advance(budget)
		}}
	},
}

// packingShare is high, since the general searches are at their worst on alike machines.
const packingShare = 10

// fitting looks for any way to place all jobs, and then, if asked, for one on fewer machines.
type fitting struct {
	model    *model.Model
	recorder *model.Recorder
	packer   *pack.Packer
	fewer    bool
	counted  work.Units
}

func (f *fitting) advance(budget work.Units) (spent work.Units, more bool) {
	more = f.fewer || f.recorder.Cost() == model.NoSolution
	for more && f.packer.Work()-f.counted < budget && !f.recorder.Closed() {
		if !f.packer.Done() {
			f.packer.Round()
			continue
		}
		offer(f.model, f.recorder, f.packer.Assignment())
		f.counted -= workPerJob * work.Units(f.model.Jobs)
		more = f.fewer && f.packer.Retire()
	}
	spent, f.counted = f.packer.Work()-f.counted, f.packer.Work()
	return spent, more
}

// smallestFirst orders machines so that those with least choice are filled first. Where they
// cost something to open, those whose room is cheapest come first, and of those the largest.
func smallestFirst(m *model.Model) []int32 {
	machines := count[int32](m.Machines)
	slices.SortStableFunc(machines, func(a, b int32) int {
		return cmp.Or(cmp.Compare(costOfRoom(m, a), costOfRoom(m, b)), cmp.Compare(m.Capacity[a], m.Capacity[b]))
	})
	return machines
}

// costOfRoom is a machine's opening cost for each unit of its capacity.
func costOfRoom(m *model.Model, machine int32) float64 {
	return float64(m.OpeningCost(int(machine))) / (float64(m.Capacity[machine]) + 0x1p-20)
}
