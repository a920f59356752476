package catalog

import (
	"cmp"
	"regexp"
	"strings"
)

// generatedSuffix matches what a generator puts after the family: size, seed and number.
var generatedSuffix = regexp.MustCompile(`-\d+x\d+-s-?\d+-\d+$`)

// Family groups a file's instance with its like, by dropping the numbers that end its
// name: gap1-3 is of the family gap, and e05100 of the family e.
func Family(name string) string {
	stem, _, _ := strings.Cut(name, "~")
	if suffix := generatedSuffix.FindStringIndex(stem); suffix != nil {
		return cmp.Or(stem[:suffix[0]], name)
	}
	return cmp.Or(strings.TrimRight(stem, "0123456789-_. "), "other")
}
