package receiver

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const storageTopic = "storage"

// accept judges, stores and answers a request that has arrived whole.
func (r *Receiver) accept(w http.ResponseWriter, req *http.Request, d *delivery.Delivery, memory *hold) {
	asked := r.examineInTurn(d, memory.size > largeBody)
	if d.Verdict == delivery.Verified {
		r.config.Secrets.NoteVerified(d.Source, d.Sender)
	}
	r.decide(d, asked)
	r.numberAttempt(req.Context(), d, asked.sender)
	routes := r.routes(d)
	var code int
	var stored bool
	store := func() bool {
		code, stored = r.store(d, routes)
		if stored {
			r.noteOffer(d, asked)
		}
		return stored
	}
	if r.config.Relay == nil || len(routes.First)+len(routes.Duplicate) == 0 {
		store()
	} else if r.relay(w, clientOf(req), d, store) {
		return
	}
	r.refusal.note(r.config.Status, d, code)
	if !stored {
		if code == http.StatusServiceUnavailable {
			w.Header().Set("Retry-After", "5")
		}
		answer(w, code, "not stored; try again\n")
		return
	}
	if d.AnswerDelay > 0 {
		d.Body = nil
		memory.release()
		r.holdBack(w, req, d)
	}
	reply(w, d, asked.answer)
}

// decide sets the status to answer with, and whether the request is only a probe.
func (r *Receiver) decide(d *delivery.Delivery, asked needs) {
	relayedRead := r.config.Relay != nil && d.OnlyReads() // only the app can judge it
	switch {
	case asked.answer != nil:
		d.Status = asked.answer.Status
	case d.Verdict.Accepted() || r.config.AcceptAll || relayedRead:
		d.Status = http.StatusOK
	default:
		d.Status = http.StatusUnauthorized
		return
	}
	if asked.handshake || d.OnlyReads() {
		d.Probe = d.Verdict != delivery.Verified
		return
	}
	d.Status = cmp.Or(r.config.Answer, d.Status)
	d.AnswerChosen, d.AnswerDelay = r.config.Answer != 0, r.config.AnswerAfter
}

// routes keeps a stranger's handshake from the app, which might trust a key that it offers.
func (r *Receiver) routes(d *delivery.Delivery) history.Routes {
	passed := d.Verdict.Accepted() || r.config.ForwardAll
	if d.OnlyReads() {
		passed = r.config.Relay != nil
	}
	if r.config.Route == nil || !passed {
		return history.Routes{}
	}
	return r.config.Route(d)
}

func (r *Receiver) listOversized(d *delivery.Delivery, why error) {
	d.Body, d.Status = nil, http.StatusRequestEntityTooLarge
	secret.Conceal(&d.Request, r.config.Secrets.All())
	event := r.config.Senders.Read(d.Request).Describe(nil)
	d.Labels, d.Description = event.Labels, event.Description
	limit := humanize.IBytes(uint64(r.config.MaxBody))
	d.Summary = fmt.Sprintf("Refused: %v of %s", why, limit)
	d.Detail = fmt.Sprintf("It was not kept or checked, because %v of %s. Raise --max-body to take it.", why, limit)
	code, _ := r.store(d, history.Routes{})
	r.refusal.note(r.config.Status, d, code)
}

// store commits the delivery, and returns the status to answer with.
func (r *Receiver) store(d *delivery.Delivery, routes history.Routes) (code int, stored bool) {
	code, err := d.Status, r.config.History.Append(d, routes)
	switch {
	case errors.Is(err, history.ErrFull), errors.Is(err, history.ErrDiskFull):
		code = http.StatusInsufficientStorage
	case errors.Is(err, history.ErrLocked):
		code = http.StatusServiceUnavailable
	case err != nil:
		code = http.StatusInternalServerError
	}
	reporter := r.config.Status
	if err != nil {
		reporter.Update(func(s *status.Snapshot) { s.TurnedAway++ })
		reporter.SetAlert(storageTopic, status.Failure,
			fmt.Sprintf("Deliveries are not stored, and are answered %d: %v.", code, err))
	} else if reporter.ClearAlert(storageTopic) {
		reporter.Notify(status.Info, "Deliveries are being stored again.")
	}
	return code, err == nil
}
