package replay

import (
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// outcome is what the targets made of one delivery.
type outcome struct {
	sentence       string
	failed, unsent bool
}

// send replays the deliveries in order. It stops when an app cannot be reached, so that none arrives out of turn.
// When the user stops it, the delivery under way is left to finish, so that history has the app's real answer.
func (m *Model) send(p plan, progress *message.Progress) tea.Msg {
	var failed []int64
	var shown outcome // the first failure, or else the last answer
	sent := 0
	for _, seq := range p.seqs {
		if sent > 0 && progress.Stopped() {
			break
		}
		result, err := m.sendOne(p, seq)
		if err != nil {
			return message.Failure(message.Error(err).Text + stoppedAfter(sent, len(p.seqs)))
		}
		if result.unsent {
			// The address may have been mistyped, so the next replay asks again.
			notice := message.Failure(result.sentence + stoppedAfter(sent, len(p.seqs)))
			return message.Batch{message.ReplayTarget{}, notice}
		}
		if len(failed) == 0 {
			shown = result
		}
		if result.failed {
			failed = append(failed, seq)
		}
		sent++
		progress.Advance()
	}
	return summary(sent, len(p.seqs), failed, shown)
}

func summary(sent, total int, failed []int64, shown outcome) message.Notice {
	start := "Sent " + draw.Number(sent) + " deliveries in order"
	if sent < total {
		start = "Stopped after " + draw.Number(sent) + " of " + draw.Number(total)
	}
	switch {
	case total > 1 && shown.failed:
		return message.Failure(start + ", and the app failed on " + message.Name(failed) + ". " + shown.sentence)
	case total > 1:
		return message.Info(start + ", and each was answered 2xx.")
	case shown.failed:
		return message.Failure(shown.sentence)
	}
	return message.Info(shown.sentence)
}

func stoppedAfter(sent, total int) string {
	if total == 1 {
		return ""
	}
	return fmt.Sprintf(" Stopped after %d of %d.", sent, total)
}

func (m *Model) sendOne(p plan, seq int64) (o outcome, err error) {
	d, err := message.ReadWhole(m.ctx, m.History, seq)
	if err != nil {
		return o, err
	}
	var answers []string
	replay := forward.Replay{Delivery: d, Chosen: p.chosen[seq], Edit: p.edit, Confirmed: p.confirmed}
	for _, target := range m.targets(p, d) {
		result, err := m.App.Replay(m.ctx, replay, target)
		if err != nil {
			return o, err
		}
		o.failed, o.unsent = o.failed || result.Failed(), o.unsent || result.Unsent
		answers = append(answers, fmt.Sprintf("%s: %s", target.Short(), result))
	}
	if len(answers) == 0 { // a route's filter passed it a moment ago, and no longer does
		return o, fmt.Errorf("no --forward takes delivery %d any more: press R to say where it goes", seq)
	}
	o.sentence = fmt.Sprintf("Delivery %d to %s.", seq, strings.Join(answers, "; to "))
	return o, nil
}

func (m *Model) targets(p plan, d *delivery.Delivery) []forward.Target {
	if p.target != nil {
		return []forward.Target{*p.target}
	}
	routed := m.Forwarder.Targets(d)
	if len(routed) == 0 && p.fallback != nil {
		return []forward.Target{*p.fallback}
	}
	return routed
}
