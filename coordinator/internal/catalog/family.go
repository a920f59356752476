package catalog

import (
	"cmp"
	"regexp"
	"strings"
)

// generatedSuffix matches what a generator puts after the family: size, seed and number.
var generatedSuffix = regexp.MustCompile(`-\d+x\d+-s-?\d+-\d+$`)

// typeInFile matches OR-Library's way to name a type: gapc holds instances of type C.
var typeInFile = regexp.MustCompile(`^gap([a-e])$`)

// Family groups a file's instance with its like, by dropping the numbers that end its
// name: gap1-3 is of the family gap, and both gapc-1 and c10400 of the family c.
func Family(name string) string {
	stem, _, _ := strings.Cut(name, "~")
	if suffix := generatedSuffix.FindStringIndex(stem); suffix != nil {
		return cmp.Or(stem[:suffix[0]], name)
	}
	stem = strings.TrimRight(stem, "0123456789-_. ")
	if letter := typeInFile.FindStringSubmatch(stem); letter != nil {
		return letter[1]
	}
	return cmp.Or(stem, "other")
}
