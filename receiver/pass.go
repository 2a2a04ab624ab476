package receiver

import (
	"context"
	"net/http"

	"github.com/fizztap/fizztap/internal/status"
)

// appFor returns nil unless the request is for a part of the app that is open.
func (r *Receiver) appFor(req *http.Request) http.Handler {
	if r.config.Pass == nil {
		return nil
	}
	return r.config.Pass(req.RequestURI)
}

// pass hands a request to the app without storing it. Its connection stays in the readingBody phase, so it can be
// closed to make room for a sender, and it takes no share of the memory for bodies.
func (r *Receiver) pass(w http.ResponseWriter, req *http.Request, app http.Handler) {
	defer r.passing.Add(-1)
	if r.passing.Add(1) > int64(r.limits.passing) {
		r.turnAway("a request for --pass, as too many are waiting for the app (503).")
		w.Header().Set("Retry-After", "5")
		refuse(w, req, http.StatusServiceUnavailable, "busy; try again")
		return
	}
	r.config.Status.Update(func(s *status.Snapshot) { s.Passed++ })
	ctx, cancel := context.WithCancel(req.Context())
	defer cancel()
	defer context.AfterFunc(r.closing, cancel)() // an answer that streams on must not delay the exit
	app.ServeHTTP(w, req.WithContext(ctx))
}
