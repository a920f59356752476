// Package cputime reads how much CPU time has been used, in user and system mode together.
package cputime

import "time"

// Self returns the time of all threads of this process.
func Self() time.Duration { return self() }
