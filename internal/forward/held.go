package forward

import (
	"fmt"
	"sync"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/status"
)

// heldBack is a lane's deliveries that stay waiting until the secrets change, with an alert for each reason.
type heldBack struct {
	mu       sync.Mutex
	byReason map[string]map[int64]bool
}

// holdBack returns the zero Result, which means "still waiting".
func (l *lane) holdBack(seq int64, why string) Result {
	l.held.mu.Lock()
	defer l.held.mu.Unlock()
	if l.held.byReason[why] == nil {
		l.held.byReason[why] = map[int64]bool{}
	}
	l.held.byReason[why][seq] = true
	count := english.Plural(len(l.held.byReason[why]), "delivery is", "deliveries are")
	l.Status.SetAlert(l.heldTopic(why), status.Warning,
		fmt.Sprintf("%s held back from %s, %s", count, l.target.Short(), why))
	return Result{}
}

func (l *lane) forgetHeld() {
	l.held.mu.Lock()
	defer l.held.mu.Unlock()
	for why := range l.held.byReason {
		l.Status.ClearAlert(l.heldTopic(why))
	}
	clear(l.held.byReason)
}

func (l *lane) heldTopic(why string) string { return "held for " + l.name + " " + why }
