// Package wording writes what many messages need in the same way: durations, long lists and shortened text.
package wording

import (
	"fmt"
	"time"
)

// Duration writes d exactly, in the largest unit that divides it: "2 h", "90 min", "1.5 s".
func Duration(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%d min", d/time.Minute)
	}
	return fmt.Sprintf("%g s", d.Seconds())
}

// RoughDuration rounds d down to a unit that suits its size: "301 s", "14 min", "3 days".
func RoughDuration(d time.Duration) string {
	const day, century = 24 * time.Hour, 100 * 365 * 24 * time.Hour
	switch {
	case d > century:
		return "over 100 years"
	case d >= 2*day:
		return fmt.Sprintf("%d days", d/day)
	case d >= 2*time.Hour:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d >= 10*time.Minute:
		return fmt.Sprintf("%d min", d/time.Minute)
	}
	return fmt.Sprintf("%d s", d/time.Second)
}

// Took writes how long an answer took: "12 ms", "1.5s". It is never less than "1 ms".
func Took(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%d ms", max(1, d.Milliseconds()))
	}
	return d.Round(100 * time.Millisecond).String()
}
