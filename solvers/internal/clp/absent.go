//go:build !cgo

package clp

import "errors"

// Available says whether this build has CLP.
const Available = false

// Version returns the version of the linked CLP.
func Version() string { return "none" }

// New fails, since there is no CLP to make a model.
func New([]Range) (Model, error) { return nil, errors.New("clp: this build has no simplex method") }
