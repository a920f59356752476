package tabular

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

var errTooManyCells = fmt.Errorf("more than the limit of %d cells", maxHeldCells)

// worksheet fills a Sheet with what the workbook's author sees.
type worksheet struct {
	*Sheet
	book *workbook

	grid         [][]bookCell
	held         int // cells, with the empty ones before them
	line, column int // of the last cell, as the next need not say where it is
	merges       []string

	hiddenRows    map[int]bool
	hiddenColumns [][2]int

	// doubtful are the formulas with no result, or with a 0 that may only hold the place for one.
	doubtful []formulaCell
	// computed has the kinds of formula that have another result somewhere.
	computed    map[string]bool
	sharedKinds map[string]string
}

type bookCell struct {
	text     string
	isNumber bool
}

func newWorksheet(book *workbook, name string) *worksheet {
	return &worksheet{Sheet: NewSheet(name, 0), book: book, hiddenRows: map[int]bool{}, computed: map[string]bool{}, sharedKinds: map[string]string{}}
}

func (w *worksheet) read(part string, hidden bool) error {
	if err := w.book.parts.walk(part, w.visit); err != nil {
		return err
	}
	for _, formula := range w.doubtful {
		if w.computed[formula.kind] {
			continue
		}
		if err := w.fill(formula.cells, bookCell{text: uncomputed + formula.cells}); err != nil {
			return err
		}
	}
	for _, merge := range w.merges {
		if err := w.spread(merge); err != nil {
			return err
		}
	}
	for k, row := range w.grid {
		for _, cell := range row {
			if w.Add(cell.text, cell.isNumber); len(w.text) > 2*maxWorkbookBytes {
				return fmt.Errorf("its text passes the limit of %d MiB: save it as CSV", 2*maxWorkbookBytes>>20)
			}
		}
		w.endRow(k+1, len(row) > 0 && startsRemark(row[0].text) &&
			!slices.ContainsFunc(row, func(cell bookCell) bool { return decimal.IsNumber(cell.text) }))
	}
	w.nameHidden(hidden)
	return nil
}

func (w *worksheet) visit(e element) error {
	number := func(name string) int {
		n, _ := strconv.Atoi(e.attribute(name)) // 0 if it is not there
		return n
	}
	switch e.Name.Local {
	case "c":
		var cell savedCell
		if err := e.decode(&cell); err != nil {
			return err
		}
		return w.add(cell)
	case "row":
		if w.line, w.column = cmp.Or(number("r"), w.line+1), 0; e.says("hidden") {
			w.hiddenRows[w.line] = true
		}
	case "col":
		if e.says("hidden") && len(w.hiddenColumns) < excelize.MaxColumns {
			w.hiddenColumns = append(w.hiddenColumns, [2]int{number("min"), number("max")})
		}
	case "mergeCell":
		w.merges = append(w.merges, e.attribute("ref"))
	}
	return nil
}

func (w *worksheet) add(saved savedCell) (err error) {
	if w.column++; saved.Place == "" {
		saved.Place, err = excelize.CoordinatesToCellName(w.column, w.line)
	} else {
		w.column, w.line, err = excelize.CellNameToCoordinates(saved.Place)
	}
	if err != nil {
		return damaged(err)
	}
	cell, err := w.book.shown(saved)
	if err != nil {
		return err
	}
	if saved.Formula != nil {
		w.checkResult(saved)
	} else if cell.text == "" {
		return nil
	}
	return w.set(w.column, w.line, cell)
}

func (w *worksheet) set(column, line int, cell bookCell) error {
	const rowCost = 2 // the memory that even an empty row takes, in cells
	if rows := line - len(w.grid); rows > 0 {
		if w.held += rows * rowCost; w.held > maxHeldCells {
			return errTooManyCells
		}
		w.grid = append(w.grid, make([][]bookCell, rows)...)
	}
	row := w.grid[line-1]
	more := max(0, column-len(row))
	if w.held += max(more, 1); w.held > maxHeldCells {
		return errTooManyCells
	}
	w.grid[line-1] = append(row, make([]bookCell, more)...)
	w.grid[line-1][column-1] = cell
	return nil
}

type area struct{ left, top, right, bottom int }

func areaOf(cells string) (a area, err error) {
	first, last, _ := strings.Cut(cells, ":")
	if a.left, a.top, err = excelize.CellNameToCoordinates(first); err == nil {
		a.right, a.bottom, err = excelize.CellNameToCoordinates(cmp.Or(last, first))
	}
	if err != nil {
		return a, damaged(err)
	}
	return a, nil
}

// fill sets the cells of a range, down to the last row that has any.
func (w *worksheet) fill(cells string, cell bookCell) error {
	a, err := areaOf(cells)
	for line := a.top; err == nil && line <= min(a.bottom, len(w.grid)) && a.left <= a.right; line++ {
		for column := a.left; err == nil && column <= a.right; column++ {
			err = w.set(column, line, cell)
		}
	}
	return err
}

// spread copies a merged cell over its range. Text that is merged across columns is a
// title, and stays one cell.
func (w *worksheet) spread(cells string) error {
	a, err := areaOf(cells)
	if err != nil || a.top > len(w.grid) || a.left > len(w.grid[a.top-1]) {
		return err
	}
	cell := w.grid[a.top-1][a.left-1]
	if a.right > a.left && !decimal.IsNumber(cell.text) && Fault(cell.text) == nil {
		return nil
	}
	return w.fill(cells, cell)
}

func (w *worksheet) nameHidden(wholeSheet bool) {
	if w.Len() > 0 && wholeSheet {
		w.Hidden = append(w.Hidden, "the whole sheet")
	}
	width := 0
	for row := range w.Len() {
		if width = max(width, w.Width(row)); w.hiddenRows[w.Line(row)] {
			w.Hidden = append(w.Hidden, "row "+strconv.Itoa(w.Line(row)))
		}
	}
	for column := 1; column <= width; column++ {
		if slices.ContainsFunc(w.hiddenColumns, func(span [2]int) bool { return span[0] <= column && column <= span[1] }) {
			name, _ := excelize.ColumnNumberToName(column) // which is in range
			w.Hidden = append(w.Hidden, "column "+name)
		}
	}
}
