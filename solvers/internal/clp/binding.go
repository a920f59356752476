package clp

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"math"
	"unsafe"
)

// Available says whether this build has CLP.
const Available = true

// Version returns the version of the linked CLP.
func Version() string { return C.GoString(C.Clp_Version()) }

type model struct {
	handle     *C.Clp_Simplex
	rows       int
	pivotLimit int
	// These are the limits last split.
	lower, upper []float64
}

// New returns a model with the given rows and no columns.
func New(rows []Range) (Model, error) {
	m := &model{rows: len(rows), pivotLimit: math.MaxInt32}
	if err := m.split(rows, len(rows)); err != nil {
		return nil, err
	}
	m.handle = C.Clp_newModel()
	C.Clp_setLogLevel(m.handle, 0)
	C.Clp_scaling(m.handle, 0)
	var start C.CoinBigIndex
	C.Clp_loadProblem(m.handle, 0, C.int(len(rows)), &start, nil, nil, nil, nil, nil, doubles(m.lower), doubles(m.upper))
	return m, nil
}

func (m *model) Close() {
	if m.handle != nil {
		C.Clp_deleteModel(m.handle)
		m.handle = nil
	}
}

func (m *model) Add(b *Batch) error {
	return m.addLines(b, m.rows, func() {
		C.Clp_addColumns(m.handle, C.int(b.Len()), doubles(m.lower), doubles(m.upper), doubles(b.costs), ints(b.starts), ints(b.places), doubles(b.entries))
	})
}

func (m *model) AddRows(b *Batch) error {
	return m.addLines(b, m.Columns(), func() {
		C.Clp_addRows(m.handle, C.int(b.Len()), doubles(m.lower), doubles(m.upper), ints(b.starts), ints(b.places), doubles(b.entries))
		m.rows += b.Len()
	})
}

func (m *model) addLines(b *Batch, places int, add func()) error {
	if err := errors.Join(checkMagnitudes(b.costs), checkMagnitudes(b.entries), m.split(b.limits, b.Len())); err != nil || b.Len() == 0 {
		return err
	}
	for _, place := range b.places {
		if place < 0 || int(place) >= places {
			return fmt.Errorf("clp: an entry is at place %d of %d", place, places)
		}
	}
	b.starts = append(b.starts, int32(len(b.places)))
	add()
	*b = Batch{b.costs[:0], b.limits[:0], b.starts[:0], b.places[:0], b.entries[:0]}
	return nil
}

func (m *model) Delete(columns []int32) error {
	previous, count := int32(-1), m.Columns()
	for _, column := range columns {
		if column <= previous || int(column) >= count {
			return fmt.Errorf("clp: cannot delete column %d of %d after column %d", column, count, previous)
		}
		previous = column
	}
	if len(columns) > 0 {
		C.Clp_deleteColumns(m.handle, C.int(len(columns)), ints(columns))
	}
	return nil
}

func (m *model) SetCosts(costs []float64) error {
	if len(costs) != m.Columns() {
		return fmt.Errorf("clp: %d costs for %d columns", len(costs), m.Columns())
	}
	err := checkMagnitudes(costs)
	if err == nil {
		C.Clp_chgObjCoefficients(m.handle, doubles(costs))
	}
	return err
}

func (m *model) SetRows(limits []Range) error {
	err := m.split(limits, m.rows)
	if err == nil {
		C.Clp_chgRowLower(m.handle, doubles(m.lower))
		C.Clp_chgRowUpper(m.handle, doubles(m.upper))
	}
	return err
}

func (m *model) SetColumns(limits []Range) error {
	err := m.split(limits, m.Columns())
	if err == nil {
		C.Clp_chgColumnLower(m.handle, doubles(m.lower))
		C.Clp_chgColumnUpper(m.handle, doubles(m.upper))
	}
	return err
}

// split fills in lower and upper from the limits, of which there must be count.
func (m *model) split(limits []Range, count int) error {
	if len(limits) != count {
		return fmt.Errorf("clp: %d limits in place of %d", len(limits), count)
	}
	m.lower, m.upper = m.lower[:0], m.upper[:0]
	for k, limit := range limits {
		if !(limit.Lower <= limit.Upper) {
			return fmt.Errorf("clp: entry %d has the limits %v", k, limit)
		}
		m.lower, m.upper = append(m.lower, limit.Lower), append(m.upper, limit.Upper)
	}
	return nil
}

// CLP's codes for the scaling that it chooses itself, and for a variable in the basis.
const automaticScaling, basic = 3, 1

func (m *model) EnableScaling()          { C.Clp_scaling(m.handle, automaticScaling) }
func (m *model) Columns() int            { return int(C.Clp_numberColumns(m.handle)) }
func (m *model) Objective() float64      { return float64(C.Clp_objectiveValue(m.handle)) }
func (m *model) Solution() []float64     { return view(C.Clp_getColSolution(m.handle), m.Columns()) }
func (m *model) Prices() []float64       { return view(C.Clp_getRowPrice(m.handle), m.rows) }
func (m *model) ReducedCosts() []float64 { return view(C.Clp_getReducedCost(m.handle), m.Columns()) }

func (m *model) Ray() (ray []float64) {
	own := C.Clp_infeasibilityRay(m.handle)
	defer C.Clp_freeRay(m.handle, own)
	for _, entry := range view(own, m.rows) {
		ray = append(ray, -entry)
	}
	return ray
}

func (m *model) Basic(column int) bool {
	return column >= 0 && column < m.Columns() && C.Clp_statusExists(m.handle) != 0 &&
		C.Clp_getColumnStatus(m.handle, C.int(column)) == basic
}

// maxMagnitude keeps costs and coefficients well under the 1e25 at which CLP aborts.
const maxMagnitude = 1e20

func checkMagnitudes(numbers []float64) error {
	for _, number := range numbers {
		if !(math.Abs(number) <= maxMagnitude) {
			return fmt.Errorf("clp: the number %g is out of range", number)
		}
	}
	return nil
}

func doubles(numbers []float64) *C.double { return (*C.double)(unsafe.SliceData(numbers)) }

func ints(numbers []int32) *C.int { return (*C.int)(unsafe.SliceData(numbers)) }

func view(first *C.double, length int) []float64 {
	if first == nil {
		return nil
	}
	return unsafe.Slice((*float64)(first), length)
}
