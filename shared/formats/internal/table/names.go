package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Names numbers names in the order that they are met. The zero value is empty.
type Names struct {
	list  []string
	index nameIndex
	// byLooks holds the first name with each look, and twins the later ones, of list[:looked].
	byLooks map[string]int32
	twins   map[int32][]int32
	looked  int
}

// Add returns a name's number, and whether the name is new.
func (n *Names) Add(name string) (index int32, added bool) {
	if index, known := n.index.find(n.list, name); known {
		return index, false
	}
	n.list = append(n.list, strings.Clone(name)) // or it would keep its whole sheet alive
	n.index.addLast(n.list)
	return int32(len(n.list) - 1), true
}

// AddAll adds so many names in order, and returns their numbers.
func (n *Names) AddAll(count int, nameAt func(k int) string) []int32 {
	numbers := make([]int32, count)
	var buffer [batch]string
	for start := 0; start < count; start += batch {
		names := buffer[:min(batch, count-start)]
		for k := range names {
			names[k] = nameAt(start + k)
		}
		n.index.warm(n.list, names)
		for k, name := range names {
			if k > 0 && name == names[k-1] {
				numbers[start+k] = numbers[start+k-1]
			} else {
				numbers[start+k], _ = n.Add(name)
			}
		}
	}
	return numbers
}

// List returns the names, for reading.
func (n *Names) List() []string { return n.list }

// Clone returns a list that may grow by itself.
func (n *Names) Clone() *Names {
	return &Names{list: slices.Clip(n.list), index: nameIndex{slots: slices.Clone(n.index.slots)}}
}

// Has reports whether Find would find a name.
func (n *Names) Has(name string) bool {
	_, found := n.Find(name)
	return found
}

// Find returns the number of a name as another table spells it: exactly, or else as the
// one name that looks like it.
func (n *Names) Find(name string) (index int32, found bool) {
	if index, found = n.index.find(n.list, name); found {
		return index, true
	}
	twins := n.Lookalikes()
	index, found = n.byLooks[Looks(name)]
	return index, found && twins[index] == nil
}

// Lookalikes maps a name to the later ones that look like it.
func (n *Names) Lookalikes() map[int32][]int32 {
	if n.byLooks == nil {
		n.byLooks, n.twins = make(map[string]int32, len(n.list)), map[int32][]int32{}
	}
	for ; n.looked < len(n.list); n.looked++ {
		key := Looks(n.list[n.looked])
		if first, known := n.byLooks[key]; known {
			n.twins[first] = append(n.twins[first], int32(n.looked))
		} else {
			n.byLooks[key] = int32(n.looked)
		}
	}
	return n.twins
}

// Overlap returns the share of names that two lists have in common.
func (n *Names) Overlap(other *Names) float64 {
	common := 0
	for _, name := range n.list {
		if other.Has(name) {
			common++
		}
	}
	return float64(common) / float64(max(1, len(n.list)+len(other.list)-common))
}

// Looks is what is left of a name without case, spacing, invisible characters, letter
// width, a last full stop, and the ".0" that a program may add to a number.
func Looks(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > unicode.MaxASCII }) {
		name = strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
				return -1
			}
			return r
		}, width.Fold.String(name))
	}
	name = strings.ToLower(name)
	if whole, found := strings.CutSuffix(name, ".0"); found && strings.Trim(whole, "0123456789") == "" {
		return whole
	}
	return strings.TrimSuffix(name, ".")
}
