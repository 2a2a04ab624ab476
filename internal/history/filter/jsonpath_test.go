package filter

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestAPathIsTriedOnEachOfJSONLines(t *testing.T) {
	d := &delivery.Delivery{}
	d.Action, d.Body = "Opened", []byte(`{"event":"a"}`+"\n"+`{"event":"b"}`+"\n"+`{"event":"c`)
	for text, want := range map[string]bool{".event=a": true, "Action==opened .event==b": true, ".event=c": false} {
		if q, err := Parse(text); err != nil || q.Match(d) != want {
			t.Errorf("%s: want %v (%v)", text, want, err)
		}
	}
}
