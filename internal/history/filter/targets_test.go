package filter

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestTermsAboutTheAppSeeEveryTarget(t *testing.T) {
	d := &delivery.Delivery{Row: delivery.Row{Targets: "-1 http://localhost:3000/a\n500 http://localhost:4000/b"}}
	for query, want := range map[string]struct{ matches, awaits bool }{
		"app:500": {true, false}, "app:wait": {true, false}, "app:failed": {true, false}, "to:4000": {true, false},
		"app:200": {false, true}, "-app:200": {true, true}, "-is:undelivered": {false, true}, "to:5000": {false, false},
		"is:undelivered to:3000": {true, false}, "is:undelivered to:4000": {false, false},
		"to:3000 app:500":  {false, true},
		"-app:200 to:4000": {true, false}, `to:"http://localhost:3000"`: {false, false},
	} {
		q, err := Parse(query)
		if err != nil || q.Match(d) != want.matches || q.RowMatcher()(&d.Row) != want.matches ||
			q.AwaitsOutcome(d) != want.awaits {
			t.Errorf("%s: matches is %v, and awaits is %v (%v)", query, q.Match(d), q.AwaitsOutcome(d), err)
		}
	}
}
