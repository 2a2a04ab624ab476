package filter

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

func sinceTerm(values []value) (term, error) {
	var earliest time.Time
	for i, v := range values {
		start, ok := ParseSince(v.String(), time.Now())
		if !ok {
			return term{}, fmt.Errorf("since:%s is no age or time: write 30s, 10m, 2h, 3d, 14:05 or 2026-03-01", v)
		}
		if i == 0 || start.Before(earliest) {
			earliest = start
		}
	}
	return term{row: func(r *delivery.Row) bool { return !r.ReceivedAt.Before(earliest) }}, nil
}

// ParseSince reads an age, a time today, or a date.
func ParseSince(text string, now time.Time) (time.Time, bool) {
	lower := strings.ToLower(text)
	if age, err := time.ParseDuration(lower); err == nil {
		return now.Add(-age), age >= 0
	}
	for unit, days := range map[string]int{"d": 1, "w": 7} {
		n, err := strconv.ParseUint(strings.TrimSuffix(lower, unit), 10, 16)
		if err == nil && strings.HasSuffix(lower, unit) {
			return now.AddDate(0, 0, -int(n)*days), true
		}
	}
	for _, written := range []string{strings.ToUpper(text), now.Format(time.DateOnly) + "T" + text} {
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
			if t, err := time.ParseInLocation(layout, written, now.Location()); err == nil {
				return t, true
			}
		}
	}
	return time.Time{}, false
}
