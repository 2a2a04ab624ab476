package receiver

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const storageTopic = "storage"

// accept judges, stores and answers a request that has arrived whole.
func (r *Receiver) accept(w http.ResponseWriter, c *client, d *delivery.Delivery, large bool) {
	handshake := r.examineInTurn(d, large)
	d.Probe = onlyReads(d.Method) && d.Verdict != delivery.Verified
	d.Status = http.StatusOK
	if d.Failed() && !r.config.AcceptAll {
		d.Status = http.StatusUnauthorized
	}
	var code int
	store := func() bool {
		code = r.store(d, r.routes(d))
		return code == d.Status
	}
	if r.config.Relay == nil {
		store()
	} else if r.relay(w, c, d, store) {
		return
	}
	r.refusal.note(r.config.Status, d, code)
	text := "ok\n"
	switch {
	case code != d.Status:
		if code == http.StatusServiceUnavailable {
			w.Header().Set("Retry-After", "5")
		}
		text = "not stored; try again\n"
	case code == http.StatusUnauthorized:
		text = "the signature was not accepted\n" // never the diagnosis: the caller may be guessing
	case handshake != "" && d.Verdict.Accepted():
		text = handshake
	}
	answer(w, code, text)
}

func (r *Receiver) routes(d *delivery.Delivery) history.Routes {
	if r.config.Route == nil || d.Failed() && !r.config.ForwardAll {
		return history.Routes{}
	}
	return r.config.Route(d)
}

func (r *Receiver) listOversized(d *delivery.Delivery, why error) {
	d.Body, d.Status = nil, http.StatusRequestEntityTooLarge
	secret.Conceal(&d.Request, r.config.Secrets.All())
	event := provider.Read(d.Request).Describe(nil)
	d.Labels, d.Description = event.Labels, event.Description
	limit := humanize.IBytes(uint64(r.config.MaxBody))
	d.Summary = fmt.Sprintf("Refused: %v of %s", why, limit)
	d.Detail = fmt.Sprintf("It was not kept or checked, because %v of %s. Raise --max-body to take it.", why, limit)
	r.refusal.note(r.config.Status, d, r.store(d, history.Routes{}))
}

// store commits the delivery, and returns the status to answer with.
func (r *Receiver) store(d *delivery.Delivery, routes history.Routes) int {
	code, err := d.Status, r.config.History.Append(d, routes)
	switch {
	case errors.Is(err, history.ErrFull), errors.Is(err, history.ErrDiskFull):
		code = http.StatusInsufficientStorage
	case errors.Is(err, history.ErrLocked):
		code = http.StatusServiceUnavailable
	case err != nil:
		code = http.StatusInternalServerError
	}
	if reporter := r.config.Status; err != nil {
		reporter.Update(func(s *status.Snapshot) { s.TurnedAway++ })
		reporter.SetAlert(storageTopic, status.Failure, fmt.Sprintf("Deliveries are not stored, and are answered %d: %v.", code, err))
	} else if reporter.ClearAlert(storageTopic) {
		reporter.Notify(status.Info, "Deliveries are being stored again.")
	}
	return code
}
