// Package fault marks the errors that the user can mend, so that the command can
// tell them from failures of its own.
package fault

import "errors"

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input marks err as caused by bad usage or input. It returns nil for nil.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// IsInput reports whether err, or an error that it wraps, was marked by Input.
func IsInput(err error) bool { return errors.As(err, new(inputError)) }
