package solvers

// Cache lets solves of one *gap.Instance share work that does not depend on the seed.
// It holds the latest instance only, never changes an answer, and serves one solve
// at a time. The zero value is ready to use.
type Cache struct{}
