package formats

import "strings"

var unitSpellings = map[string][]string{
	"seconds": strings.Fields("sec second"),
	"minutes": strings.Fields("min minute minuten"),
	"hours":   strings.Fields("h hr hour std stunden heure hora"),
	"days":    strings.Fields("day tage jour"),
	"g":       strings.Fields("g gram"),
	"kg":      strings.Fields("kg kilogram"),
	"lb":      strings.Fields("lb pound"),
	"tonnes":  strings.Fields("t ton tonne"),
	"MB":      strings.Fields("mb mib"),
	"GB":      strings.Fields("gb gib"),
	"TB":      strings.Fields("tb tib"),
}

// unitOf returns the first unit in a header, so that "hours per day" is in hours and "capacity per day" in none.
func unitOf(header string) string {
	header, _, _ = strings.Cut(header, "/")
	for _, word := range headerWords(header) {
		if word == "per" {
			break
		}
		for unit, spellings := range unitSpellings {
			if isAmong(word, spellings) {
				return unit
			}
		}
	}
	return ""
}

func (s *source) compareUnits(weights, capacities string) {
	if weights != "" && capacities != "" && weights != capacities {
		s.notify("the weights seem to be in %s and the capacities in %s, but no unit is converted: give both in one", weights, capacities)
	}
}
