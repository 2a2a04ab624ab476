package catalog

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestCountsFollowRevisionsAndPruning(t *testing.T) {
	var c Catalog
	c.Apply(Changes{Newer: uitest.Rows(0, 21)})
	revised := *c.Rows[20]
	revised.Verdict, revised.App = delivery.Verified, 500
	c.Apply(Changes{Revised: []delivery.Row{revised}, PrunedThrough: 10})
	if want := (Counts{Verified: 19, Failed: 1, Forwarded: 1, AppFailed: 1}); c.Counts != want || len(c.Rows) != 20 {
		t.Errorf("%+v in %d rows", c.Counts, len(c.Rows))
	}
}

func TestAReaderSeesAClear(t *testing.T) {
	store := uitest.History(t, uitest.Delivery("a", "1"), uitest.Delivery("b", "2"))
	reader := NewReader(store)
	var c Catalog
	first, err := reader.First(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	c.Apply(first)
	if _, err := store.Clear(t.Context(), []int64{1}, func(int) {}); err != nil {
		t.Fatal(err)
	}
	c.Apply(reader.Next(t.Context()))
	if len(first.Older) != 2 || len(c.Rows) != 1 || c.Rows[0].Action != "b" {
		t.Error(first, c.Rows)
	}
}
