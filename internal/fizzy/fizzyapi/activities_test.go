package fizzyapi

import (
	"bytes"
	"net/http"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestEveryPageKeepsEveryBoardAndTheEndIsSeen(t *testing.T) {
	w := newWorld(t)
	hiring := w.AddBoard(w.acme, "Hiring")
	for range 10 {
		for _, board := range []testkit.Board{w.brand, w.web, hiring} {
			w.Happen(board, testkit.Event{}, "")
		}
	}
	c := w.client(w.MemberToken)
	q := ActivityQuery{Account: Account{Slug: w.acme.Slug}, BoardIDs: []string{w.brand.ID, w.web.ID}}
	for i, want := range []int{15, 5, 0} {
		q.Page = i + 1
		page, err := c.Activities(t.Context(), q)
		if err != nil || len(page.Items) != want || page.More != (i == 0) {
			t.Errorf("page %d has %d items, more %v: %v", q.Page, len(page.Items), page.More, err)
		}
	}
}

func TestAnUnchangedPageIsNotSentAgain(t *testing.T) {
	w := newWorld(t)
	c, q := w.client(w.MemberToken), ActivityQuery{Account: Account{Slug: w.acme.Slug}}
	page, err := c.Activities(t.Context(), q)
	wantNoError(t, err)
	q.ETag = page.ETag
	if page, err := c.Activities(t.Context(), q); err != nil || !page.Unchanged {
		t.Errorf("got %+v, %v", page, err)
	}
	w.Happen(w.brand, testkit.Event{}, "")
	if page, err := c.Activities(t.Context(), q); err != nil || len(page.Items) != 1 {
		t.Errorf("got %+v, %v", page, err)
	}
}

func TestFeedFailures(t *testing.T) {
	w := newWorld(t)
	c, q := w.client(w.MemberToken), ActivityQuery{Account: Account{Slug: w.acme.Slug}}
	w.Fail(testkit.Failure{Status: 200, Body: `[{"id":"e1"}]`, Times: 1})
	_, err := c.Activities(t.Context(), q)
	wantError(t, err, false, "without an id or a time")
	w.MakeTooOld()
	_, err = c.Activities(t.Context(), q)
	wantError(t, err, false, "too old", "April 2026", "--register")
}

func TestRetryAfter(t *testing.T) {
	w := newWorld(t)
	for value, want := range map[string]time.Duration{
		"7": 7 * time.Second, "99999999": maxRetryAfter, "-3": 0, "soon": 0,
		"Mon, 02 Mar 2026 09:00:40 GMT": 40 * time.Second, "Sun, 01 Mar 2026 09:00:00 GMT": 0,
	} {
		header := http.Header{"Retry-After": {value}, "Date": {"Mon, 02 Mar 2026 09:00:00 GMT"}}
		w.Fail(testkit.Failure{Status: 429, Times: 1, Header: header})
		if _, err := w.client(w.Token).Accounts(t.Context()); RetryAfter(err) != want {
			t.Errorf("%q gave %v, want %v", value, RetryAfter(err), want)
		}
	}
}

func FuzzActivity(f *testing.F) {
	f.Add(testkit.Event{}.Body())
	c, err := NewClient("https://fizzy.test", "token")
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, item []byte) {
		before := bytes.Clone(item)
		if a, ok := c.parseActivity(item); ok && (a.ID == "" || !bytes.Equal(a.JSON, before)) {
			t.Errorf("%q gave %+v", before, a)
		}
	})
}
