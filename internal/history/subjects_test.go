package history

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAnUpgradeJoinsTheHTTPAndHTTPSStoriesOfACard(t *testing.T) {
	subject := func(account, number string) delivery.Subject {
		return delivery.SubjectOf("fizzy", account, "number", number)
	}
	plain, secure := subject("http://fizzy.test/1", "9"), subject("https://fizzy.test/1", "9")
	path := version1With(t, fmt.Sprintf(`INSERT INTO deliveries
		SELECT column1, 0, 200, 'verified', 0, 0, column2, 0, 0, 1, 'fizzy', '', '', '', '', '9',
			column1, 'POST', '', column3, '{}', '/', ''
		FROM (VALUES (1, %d, 'http://fizzy.test/1/cards/9'), (2, %d, 'https://fizzy.test/1/cards/9'),
			(3, %[1]d, 'https://fizzy.test/1/cards/9/comments/c1'),
			(4, 7, 'http://other.test/1/cards/9'))`, plain, secure))
	var got []delivery.Subject
	for d, err := range openAt(t, path, Read, DefaultLimits()).Scan(t.Context(), Span{}, delivery.RowOnly) {
		must(t, err)
		got = append(got, d.Subject)
	}
	if want := []delivery.Subject{secure, secure, secure, 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestStoredStoriesGoOnByCardID(t *testing.T) {
	s := openAt(t, filepath.Join(t.TempDir(), "history.db"), Monitor, DefaultLimits())
	const link, otherHost, chatOnly, hasID = 3, 5, 7, 1
	card, forged := testkit.Event{Number: 9}.Request(), testkit.Event{Number: 10}.Request()
	for _, row := range []struct {
		request        delivery.Request
		verdict        delivery.Verdict
		subject, alias delivery.Subject
	}{
		{card, delivery.Verified, link, hasID}, {delivery.Request{}, delivery.Verified, link, 0},
		{forged, delivery.Invalid, link, hasID}, {card, delivery.Fetched, otherHost, hasID},
		{delivery.Request{}, delivery.Verified, chatOnly, 0},
	} {
		d := &delivery.Delivery{Request: row.request}
		d.Sender, d.Card, d.Verdict, d.Subject, d.Alias = sender.Fizzy, "9", row.verdict, row.subject, row.alias
		must(t, s.Append(d, Routes{}))
	}
	must(t, s.submit(&job{apply: func(t *txn) error { return t.script(storiesByCardID) }}))

	var got [][2]delivery.Subject
	for d, err := range s.Scan(t.Context(), Span{}, delivery.Described) {
		must(t, err)
		got = append(got, [2]delivery.Subject{d.Subject, d.Alias})
	}
	byID := sender.BuiltIn().Read(card).Describe(nil).Subject
	want := [][2]delivery.Subject{{byID, link}, {byID, link}, {byID, link}, {byID, otherHost}, {chatOnly, 0}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
