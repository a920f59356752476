package tabular

// String returns what the cell shows.
func (c Cell) String() string { return c.text }
