package receiver

import (
	"context"
	"maps"
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// reply answers a delivery that has been stored. own is what its sender needs in place of "ok", if anything.
func reply(w http.ResponseWriter, d *delivery.Delivery, own *delivery.Answer) {
	switch {
	case d.AnswerChosen && d.Status/100 != 2:
		answer(w, d.Status, "stored, and answered as --answer says\n")
	case own != nil:
		maps.Copy(w.Header(), own.Header)
		answer(w, d.Status, string(own.Body))
	case d.Status == http.StatusUnauthorized:
		answer(w, d.Status, "the signature was not accepted\n") // never the diagnosis: the caller may be guessing
	default:
		answer(w, d.Status, "ok\n")
	}
}

// holdBack waits as --answer-after says, or until the sender hangs up or the receiver stops.
func (r *Receiver) holdBack(w http.ResponseWriter, req *http.Request, d *delivery.Delivery) {
	// The server's own limit may be the shorter.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(d.AnswerDelay + r.limits.requestTime))
	if d.Verdict != delivery.Verified {
		clientOf(req).enter(readingBody) // strangers who wait must not keep senders from connecting
		defer clientOf(req).enter(working)
	}
	select {
	case <-time.After(d.AnswerDelay):
	case <-req.Context().Done():
	case <-r.closing.Done():
	}
}

// numberAttempt counts the earlier deliveries with the same id. A failure to count must not cost this one.
func (r *Receiver) numberAttempt(ctx context.Context, d *delivery.Delivery, from *sender.Sender) {
	if from.NeverRetries || d.ID == "" || d.Probe {
		return
	}
	if earlier, err := r.config.History.CountWithID(ctx, d.Sender, d.ID); err == nil {
		d.Attempt = earlier + 1
	}
}
