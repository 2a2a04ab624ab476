package history

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
)

func follow(t *testing.T, s *Store, query string) *Follower {
	t.Helper()
	q, err := filter.Parse(query)
	must(t, err)
	cursor := s.NewCursor(0, PollNever)
	return cursor.Follow(q)
}

func wantMatches(t *testing.T, f *Follower, want ...int64) {
	t.Helper()
	var got []int64
	for d, err := range f.Matches(t.Context()) {
		must(t, err)
		got = append(got, d.Seq)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("matched %v, want %v", got, want)
	}
}

func addWaiting(t *testing.T, s *Store) int64 {
	t.Helper()
	d := made(delivery.Verified, "", 1)
	must(t, s.Append(d, Routes{First: []string{"app"}}))
	return d.Seq
}

func answerWith(t *testing.T, s *Store, seq int64, status int) {
	t.Helper()
	answer := delivery.Outcome{SentAt: time.Now(), Status: status}
	must(t, s.Record(numbered(seq), delivery.Forward{Target: "app", Kind: delivery.OnArrival, Outcome: answer}))
}

func TestAFollowerJudgesEachDeliveryOnceItsAnswerIsIn(t *testing.T) {
	s := open(t)
	f := follow(t, s, "-app:500")
	first, second, third := addWaiting(t, s), addWaiting(t, s), addWaiting(t, s)
	wantMatches(t, f)
	answerWith(t, s, first, 500)
	answerWith(t, s, second, 200)
	wantMatches(t, f, second)
	wantMatches(t, f)
	f.StopAwaitingAnswers()
	wantMatches(t, f, third)
}

func TestAnAnswerDuringAReadDoesNotChangeTheOrder(t *testing.T) {
	s := open(t)
	f := follow(t, s, "app:200")
	first := addWaiting(t, s)
	answerWith(t, s, first, 200)
	slow := addWaiting(t, s)
	addMany(t, s, pageRows, 1) // so that the last delivery is read in a later page
	last := addWaiting(t, s)
	var got []int64
	for d, err := range f.Matches(t.Context()) {
		must(t, err)
		if got = append(got, d.Seq); d.Seq == first {
			answerWith(t, s, slow, 200)
			answerWith(t, s, last, 200)
		}
	}
	if want := []int64{first, slow, last}; !slices.Equal(got, want) {
		t.Errorf("matched %v, want %v", got, want)
	}
}

func TestACursorSeesAnotherProcessesCommits(t *testing.T) {
	writer := open(t)
	add(t, writer, made(delivery.Verified, "", 1))
	cursor := openAt(t, writer.Path(), Read, DefaultLimits()).NewCursor(1, time.Millisecond)
	_, err := cursor.Changes(t.Context())
	must(t, err)
	answerWith(t, writer, addWaiting(t, writer), 204)
	_, err = writer.Clear(t.Context(), []int64{1}, func(int) {})
	must(t, errors.Join(err, cursor.Wait(t.Context())))
	changes, err := cursor.Changes(t.Context())
	if err != nil || !changes.Cleared || len(changes.Revised) != 1 || changes.Revised[0].App != 204 {
		t.Errorf("changes: %+v (%v)", changes, err)
	}
	wantMatches(t, cursor.Follow(filter.Query{}), 2)
}

func TestAnAnswerToADeliveryThatWasReadAheadIsNotMissed(t *testing.T) {
	s := open(t)
	f := follow(t, s, "app:200")
	first, _, third, readAhead := addWaiting(t, s), addWaiting(t, s), addWaiting(t, s), addWaiting(t, s)
	answerWith(t, s, first, 200)
	answerWith(t, s, third, 200)
	for d, err := range f.Matches(t.Context()) {
		must(t, err)
		if d.Seq == first {
			answerWith(t, s, readAhead, 200)
		}
	}
	wantMatches(t, f, readAhead)
}
