// Package suggest words the error for a mistyped name.
package suggest

import (
	"fmt"
	"strings"

	"github.com/xrash/smetrics"
)

const (
	// Jaro–Winkler's usual settings, which favor names with a common prefix.
	prefixBoostAbove = 0.7
	prefixLength     = 4
	// Below this similarity, a guess misleads more often than it helps.
	leastSimilarity = 0.8
)

// Unknown returns the error for a name that is not among the known ones. It offers
// the nearest if one is near, and lists them all if not. Kind is a noun such as "flag".
func Unknown(kind, name string, known []string) error {
	if nearest := nearest(name, known); nearest != "" {
		return fmt.Errorf("unknown %s %q: did you mean %q?", kind, name, nearest)
	}
	return fmt.Errorf("unknown %s %q: use one of %s", kind, name, strings.Join(known, ", "))
}

func nearest(name string, known []string) string {
	best, bestSimilarity := "", leastSimilarity
	for _, candidate := range known {
		similarity := smetrics.JaroWinkler(plain(name), plain(candidate), prefixBoostAbove, prefixLength)
		if similarity > bestSimilarity && candidate != name {
			best, bestSimilarity = candidate, similarity
		}
	}
	return best
}

// plain drops case, and the dashes that would make all flags look alike.
func plain(name string) string { return strings.ToLower(strings.TrimLeft(name, "-")) }
