package catalog

import "testing"

func TestFamilyFollowsFromTheName(t *testing.T) {
	for name, want := range map[string]string{
		"gap12-3": "gap", "gapc-1": "c", "c10400": "c", "gaps-1": "gaps", "e05100~2": "e",
		"c-t0.5-10x100-s0-1": "c-t0.5", "shop": "shop", "17": "other",
	} {
		if got := Family(name); got != want {
			t.Errorf("the family of %s is %q, want %q", name, got, want)
		}
	}
}
