//go:build !amd64

package knapsack

import "testing"

func onEachKernel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	t.Run("portable", test)
}
