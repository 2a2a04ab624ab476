// Package usage marks an error as a mistake in what was typed, as opposed to a failure to do it.
// A command that ends with one exits with 2.
package usage

import "fmt"

// Error is a mistake in what was typed.
type Error struct{ Err error }

func (e Error) Error() string { return e.Err.Error() }
func (e Error) Unwrap() error { return e.Err }

// Errorf is fmt.Errorf for a mistake in what was typed.
func Errorf(format string, args ...any) error { return Error{fmt.Errorf(format, args...)} }
