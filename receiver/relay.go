package receiver

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/status"
)

// noteGrace is how long readers of history wait, after the sender's deadline, to learn what it was answered.
const noteGrace = 5 * time.Second

// relay stores a delivery and passes the app's answer on to its sender. It reports whether there was one.
func (r *Receiver) relay(w http.ResponseWriter, c *client, d *delivery.Delivery, store func() bool) bool {
	deadline := d.ReceivedAt.Add(relayPatience(r.config.Senders.ReadStored(d).Sender.Timeout))
	ctx, cancel := context.WithDeadline(r.closing, deadline)
	defer cancel()
	// The server's own limit is shorter than some senders wait.
	_ = http.NewResponseController(w).SetWriteDeadline(deadline.Add(r.limits.requestTime))
	d.AnswerDue = deadline.Add(noteGrace)
	verified, stored := d.Verdict == delivery.Verified, false
	fromApp := r.config.Relay(ctx, d, func() bool {
		stored = store()
		if !verified {
			c.enter(readingBody) // a stranger who waits for a hung app must not keep senders from connecting
		}
		return stored
	})
	c.enter(working)
	if stored {
		r.noteAnswer(d, cmp.Or(fromApp, &delivery.Answer{Status: d.Status}).Status)
	}
	if fromApp == nil {
		return false
	}
	r.refusal.note(r.config.Status, d, fromApp.Status)
	// A development error page shows source code and settings, which must not reach the internet.
	trusted := verified && !d.OnlyReads()
	if !trusted && fromApp.Status/100 != 2 {
		answer(w, fromApp.Status, "")
		return true
	}
	maps.Copy(w.Header(), delivery.EndToEnd(fromApp.Header))
	if !trusted {
		w.Header().Del("Set-Cookie")
	}
	_, typed := w.Header()["Content-Type"]
	if !typed {
		w.Header()["Content-Type"] = nil // or net/http guesses one
	}
	w.WriteHeader(fromApp.Status)
	_, _ = w.Write(fromApp.Body) // a sender that has gone cannot be told
	return true
}

// noteAnswer comes before the answer itself, so that a script which is told of the delivery finds its true status.
func (r *Receiver) noteAnswer(d *delivery.Delivery, code int) {
	if err := r.config.History.SetStatus(d.Seq, code); err != nil {
		r.config.Status.Notify(status.Warning,
			fmt.Sprintf("Delivery %d was answered %d, which was not noted: %v.", d.Seq, code, err))
	}
}

// relayPatience ends a second before the sender would give up, or halfway for a sender that waits only a second or so.
func relayPatience(senderTimeout time.Duration) time.Duration {
	return max(senderTimeout-time.Second, senderTimeout/2)
}
