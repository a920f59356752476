package knapsack

import "testing"

func onEachKernel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	if useAVX2 {
		t.Run("avx2", test)
		useAVX2 = false
		defer func() { useAVX2 = true }()
	}
	t.Run("portable", test)
}
