package catalog_test

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestCountsFollowRevisionsAndPruning(t *testing.T) {
	var c catalog.Catalog
	c.Apply(catalog.Changes{Newer: uitest.Rows(0, 21)})
	revised := c.Rows[20].Row()
	revised.Verdict, revised.App = delivery.Verified, 500
	c.Apply(catalog.Changes{Revised: []delivery.Row{revised}, PrunedThrough: 10})
	want := catalog.Counts{Verified: 19, Failed: 1, Forwarded: 1, AppFailed: 1}
	if c.Counts != want || len(c.Rows) != 20 {
		t.Errorf("%+v in %d rows", c.Counts, len(c.Rows))
	}
}

func TestAReaderSeesAClear(t *testing.T) {
	store := uitest.History(t, uitest.Delivery("a", "1"), uitest.Delivery("b", "2"))
	reader := catalog.NewReader(store)
	var c catalog.Catalog
	first, err := reader.First(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	c.Apply(first)
	if _, err := store.Clear(t.Context(), []int64{1}, func(int) {}); err != nil {
		t.Fatal(err)
	}
	c.Apply(reader.Next(t.Context()))
	if len(first.Older) != 2 || len(c.Rows) != 1 || c.Rows[0].Row().Action != "b" {
		t.Error(first, c.Rows)
	}
}

func TestAnEntryKeepsItsRowButOnlyACommentsExcerpt(t *testing.T) {
	row := uitest.Rows(0, 1)[0].Row()
	row.DuplicateOf, row.Targets, row.Actor, row.Excerpt = 7, "200 app", "Ada", "Ship it"
	excerpts := map[string]string{"comment_created": "Ship it", "Comment.create": "Ship it", "issues.opened": ""}
	for action, want := range excerpts {
		row.Action = action
		wanted := row
		wanted.Excerpt = want
		if got := catalog.NewEntry(row).Row(); got != wanted {
			t.Errorf("got %+v, want %+v", got, wanted)
		}
	}
}

func TestAProbeIsNotCounted(t *testing.T) {
	var c catalog.Catalog
	probe := catalog.NewEntry(delivery.Row{Seq: 1, Verdict: delivery.Unsigned, Probe: true})
	c.Apply(catalog.Changes{Newer: catalog.Rows{probe}})
	if c.Counts != (catalog.Counts{}) {
		t.Errorf("%+v", c.Counts)
	}
}
