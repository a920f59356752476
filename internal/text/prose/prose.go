// Package prose words counts and lists for messages.
package prose

import (
	"fmt"
	"strings"
)

// Count gives a number with its noun, as in "1 job" and "2 jobs".
func Count(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// List joins the texts of the first few items, and counts the rest.
func List[Items ~[]T, T comparable](items Items, text func(T) string) string {
	const mostNamed = 20
	var texts []string
	for _, item := range items[:min(len(items), mostNamed)] {
		texts = append(texts, text(item))
	}
	if len(items) > mostNamed {
		texts = append(texts, fmt.Sprintf("and %d more", len(items)-mostNamed))
	}
	return strings.Join(texts, ", ")
}
