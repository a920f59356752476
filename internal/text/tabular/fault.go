package tabular

import (
	"fmt"
	"regexp"
	"strings"
)

// uncomputed starts the text of a formula's cell that has no result.
const uncomputed = "formula with no saved result in "

// errorValue matches what spreadsheets show for a formula that failed, in any language:
// #REF!, #DIV/0!, #NAME?, #¡VALOR!, #N/A, #NV and LibreOffice's Err:502.
var errorValue = regexp.MustCompile(`^(#[¡¿]?\p{Lu}[\p{Lu}/0_.]+[!?]|#(N/[ADB]|NV|Н/Д|GETTING_DATA)|Err:\d{3})$`)

// Fault returns why a cell has neither a name nor a number, if it holds a spreadsheet's error
// or a formula that was never worked out. Where a number belongs, #N/A still reads as a missing one.
func Fault(cell string) error {
	switch {
	case cell == "" || cell[0] != '#' && cell[0] != 'E' && cell[0] != uncomputed[0]:
		return nil
	case strings.HasPrefix(cell, uncomputed):
		return fmt.Errorf("%q is not a number: open the workbook in a spreadsheet, recalculate it and save it, or write numbers in place of formulas", cell)
	case errorValue.MatchString(cell):
		return fmt.Errorf("%.40q is a spreadsheet's error: mend its formula", cell)
	}
	return nil
}

func startsRemark(cell string) bool {
	return strings.HasPrefix(cell, "#") && Fault(cell) == nil || strings.HasPrefix(cell, "//")
}
