package history

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
)

func search(t *testing.T, s *Store, span Span, query string) (seqs []int64, reached int64, err error) {
	q, err := filter.Parse(query)
	must(t, err)
	for found, err := range s.Search(t.Context(), span, q) {
		seqs, reached = append(seqs, found.Seqs...), found.Reached
		if err != nil {
			return seqs, reached, err
		}
	}
	return seqs, reached, nil
}

func TestSearchFindsWhatAScanFinds(t *testing.T) {
	const count = 2*stretchSize + 100
	s := open(t)
	var senders sync.WaitGroup
	for i := range count {
		d := made(delivery.Verified, fmt.Sprint("id", i), 0)
		d.Action, d.Body = fmt.Sprint("kind", i%3), fmt.Appendf(nil, `{"n":%d}`, i%7)
		if i%100 == 0 {
			d.Header, d.Body = http.Header{"Content-Type": {"text/plain; charset=koi8-r"}}, []byte("\xc4\xc1")
		}
		senders.Go(func() {
			if err := s.Append(d, Routes{}); err != nil {
				t.Error(err)
			}
		})
	}
	senders.Wait()
	for span, end := range map[Span]int64{
		{}: count, {NewestFirst: true}: 1, {After: 700, Through: 1900, NewestFirst: true}: 701,
	} {
		for _, query := range []string{".n=3", "-.n=3 action:kind1", "body:да", "id:id1", "body:n id:5"} {
			q, _ := filter.Parse(query)
			var want []int64
			for d, err := range s.Scan(t.Context(), span, delivery.Whole) {
				if must(t, err); q.Match(d) {
					want = append(want, d.Seq)
				}
			}
			got, reached, err := search(t, s, span, query)
			if err != nil || len(want) == 0 || !slices.Equal(got, want) || reached != end {
				t.Errorf("%s in %+v finds %d up to #%d (%v), want %d", query, span, len(got), reached, err, len(want))
			}
		}
	}
}

func TestSearchReportsADamagedBody(t *testing.T) {
	s := open(t)
	addMany(t, s, 3, 10)
	db, err := connect(s.Path(), "mode=rw")
	must(t, err)
	defer db.Close()
	_, err = db.Exec(`UPDATE requests SET body = 'other' WHERE seq = 2`)
	must(t, err)
	got, _, err := search(t, s, Span{}, "body:x")
	if !errors.Is(err, ErrBodyDamaged) || !slices.Equal(got, []int64{1}) {
		t.Errorf("%v (%v)", got, err)
	}
}
