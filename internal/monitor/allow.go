package monitor

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/escape"
)

// allowList holds the queries that accept a delivery which nothing verifies.
type allowList struct {
	mu      sync.RWMutex
	queries []filter.Query
}

func (m *Monitor) addAllowed(queries ...filter.Query) {
	m.allowed.mu.Lock()
	defer m.allowed.mu.Unlock()
	for _, q := range queries {
		m.allowed.queries = append(m.allowed.queries, q)
		m.config.Status.Update(func(s *status.Snapshot) { s.Allowed = append(slices.Clip(s.Allowed), q.String()) })
	}
}

// allowedBy returns the query that accepts a delivery, or "". None does if its sender has a key of its own.
func (m *Monitor) allowedBy(d *delivery.Delivery) string {
	m.allowed.mu.RLock()
	defer m.allowed.mu.RUnlock()
	i := slices.IndexFunc(m.allowed.queries, func(q filter.Query) bool { return q.Match(d) })
	if i < 0 || m.config.Senders.ReadStored(d).HasOwnKey(sender.KeysOn(m.config.Secrets, d.PublicURL)) {
		return ""
	}
	return m.allowed.queries[i].String()
}

// AllowQuery returns the query that would accept deliveries like a refused one: its sender's, and for an unknown
// sender only those to the same path.
func (m *Monitor) AllowQuery(d *delivery.Delivery) (filter.Query, error) {
	message := m.config.Senders.ReadStored(d)
	switch {
	case !d.Refused() || d.CheckBodyKept() != nil:
		return filter.Query{},
			fmt.Errorf("delivery %d was not refused for its signature, so there is nothing to allow", d.Seq)
	case message.HasOwnKey(sender.KeysOn(m.config.Secrets, d.PublicURL)):
		const format = "%s has a secret of its own, so its deliveries are always checked: see the Signature tab"
		return filter.Query{}, fmt.Errorf(format, message.Sender.Title)
	}
	text := filter.Query{}.With("provider", d.Sender)
	path := strings.FieldsFunc(d.Path, func(r rune) bool { return r == '?' || unicode.IsControl(r) })
	if message.Sender.IsUnknown() && len(path) > 0 && path[0] != "/" {
		text += " " + filter.PartTerm("path", path[0])
	}
	return filter.Parse(text)
}

// Allow accepts what matches a query until the monitor stops, and says so in a sentence.
func (m *Monitor) Allow(q filter.Query) string {
	m.addAllowed(q)
	m.config.Secrets.Wake()
	return "Allowed until you quit. To keep it, pass --allow " + escape.Shell(q.String()) + "." + m.replayAdvice()
}
