package list

import (
	"context"
	"iter"
	"slices"
	"strings"
	"sync"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

const (
	maxEarlier = 100
	// Paths are completed from the selected delivery, and from this much of the newest ones.
	sampleCount = 50
	sampleBytes = 512 << 10
)

// jsonSample is the JSON that paths are completed from. It opens the filter's prompt.
type jsonSample string

func (m *Model) startFilter() tea.Msg {
	ctx, store, selected := m.ctx, m.store, int64(0)
	if row := m.current(); row != nil {
		selected = row.Seq
	}
	return message.Task{HoldsKeys: true, Run: func() tea.Msg { return readSample(ctx, store, selected) }}
}

// readSample puts several objects in one array, which a path looks through.
// A failure to read only leaves less to offer.
func readSample(ctx context.Context, store *history.Store, selected int64) jsonSample {
	var objects []string
	if d, err := store.Get(ctx, selected); err == nil {
		doc := payload.Decode(d.Header, d.Body).JSON()
		if doc.IsArray() || len(doc.Raw) > sampleBytes {
			return jsonSample(doc.Raw)
		}
		if doc.IsObject() {
			objects = append(objects, doc.Raw)
		}
	}
	count, size := 0, 0
	for d, err := range store.Scan(ctx, history.Span{NewestFirst: true}, delivery.Whole) {
		if err != nil || count == sampleCount || size+len(d.Body) > sampleBytes {
			break
		}
		body := payload.Decode(d.Header, d.Body)
		count, size = count+1, size+len(body.Text)
		if doc := body.JSON(); doc.IsObject() && !body.TooDeep {
			objects = append(objects, doc.Raw)
		}
	}
	return jsonSample("[" + strings.Join(objects, ",") + "]")
}

// askFilter applies the query while it is typed.
func (m *Model) askFilter(sample jsonSample) tea.Msg {
	before := m.search.query
	apply := func(finished bool) func(string) (tea.Msg, error) {
		return func(text string) (tea.Msg, error) {
			_, err := filter.Parse(text)
			return setFilter{finishedPart(text), finished}, err
		}
	}
	p := &prompt.Text{
		Label: "/", Hint: "words, action:closed, .json.path=1, -by==bot hides · tab completes · ↑ earlier",
		Earlier: m.earlier,
		Seen:    &filter.Seen{Rows: m.seenRows(), Values: map[string][]string{"to": m.targets}, JSON: string(sample)},
		Change:  apply(false), Submit: apply(true), Cancel: setFilter{query: before},
	}
	if !before.Empty() {
		p.Value = before.String() + " "
	}
	return p
}

// seenRows looks through all of history once, and only if a value is completed.
func (m *Model) seenRows() iter.Seq[*delivery.Row] {
	distinct := sync.OnceValue(func() catalog.Rows { return m.all.Rows.Distinct() })
	return func(yield func(*delivery.Row) bool) {
		for _, row := range distinct().Unpacked {
			if !yield(row) {
				return
			}
		}
	}
}

// remember keeps a filter for the up arrow.
func (m *Model) remember(q filter.Query) {
	if !q.Empty() {
		isSame := func(text string) bool { return text == q.String() }
		m.earlier = append(slices.DeleteFunc(m.earlier, isSame), q.String())
		m.earlier = m.earlier[max(len(m.earlier)-maxEarlier, 0):]
	}
}

// finishedPart is as much of a query as makes sense while its last term is still being typed.
func finishedPart(text string) filter.Query {
	for ; text != ""; text = text[:max(strings.LastIndexByte(text, ' '), 0)] {
		for _, ending := range []string{"", `*"`} {
			if q, err := filter.Parse(text + ending); err == nil && (ending == "" || strings.Count(text, `"`)%2 == 1) {
				return q
			}
		}
	}
	return filter.Query{}
}
