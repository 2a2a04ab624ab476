package receiver

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	storageTopic   = "storage"
	headerTooLarge = "a request with more than 64 KiB of headers (431)."
)

func (r *Receiver) handle(w http.ResponseWriter, req *http.Request) {
	client := clientOf(req)
	client.enter(readingBody)
	req.RequestURI = targetOf(req)
	switch {
	case headerSize(req) > r.limits.header:
		r.turnAway(headerTooLarge)
		refuse(w, req, http.StatusRequestHeaderFieldsTooLarge, "the headers are too large")
		return
	case !isStored(req.Method):
		r.config.Status.Update(func(s *status.Snapshot) { s.Others++ })
		answer(w, http.StatusOK, "fizztap is listening; send webhooks here with POST\n")
		return
	}

	d := newDelivery(req)
	memory := r.memory.open(func() { _ = client.SetReadDeadline(time.Now()) })
	defer memory.release()
	var err error
	d.Body, err = r.readBody(req, memory)
	client.enter(working)
	switch {
	case err == nil:
		r.accept(w, d, memory.size > proven)
	case errors.Is(err, errTooLarge):
		r.listOversized(d, err)
		memory.release()
		refuse(w, req, d.Status, "the body is too large")
	case errors.Is(err, errBusy):
		r.turnAway("a large request while memory for bodies was used up (503).")
		memory.release()
		w.Header().Set("Retry-After", "5")
		refuse(w, req, http.StatusServiceUnavailable, "busy; try again")
	case errors.Is(err, os.ErrDeadlineExceeded):
		r.turnAway(fmt.Sprintf("a request that took more than %v to send.", r.limits.requestTime))
		panic(http.ErrAbortHandler)
	default:
		r.turnAway("a request whose body was cut off or unreadable (400).")
		refuse(w, req, http.StatusBadRequest, "the body was cut off or unreadable")
	}
}

func isStored(method string) bool {
	return method == http.MethodPost || method == http.MethodPut || method == http.MethodPatch || method == http.MethodDelete
}

// headerSize is needed because net/http lets a few kilobytes past its own limit.
func headerSize(req *http.Request) int {
	size := len(req.RequestURI) + len(req.Host)
	for name, values := range req.Header {
		for _, value := range values {
			size += len(name) + len(": \r\n") + len(value)
		}
	}
	return size
}

func newDelivery(req *http.Request) *delivery.Delivery {
	d := &delivery.Delivery{Request: delivery.Request{Method: req.Method, Path: req.RequestURI, Header: req.Header}}
	d.ReceivedAt = time.Now()
	// net/http takes these two out of the headers.
	if req.Host != "" {
		d.Header["Host"] = []string{req.Host}
	}
	if len(req.TransferEncoding) > 0 {
		d.Header["Transfer-Encoding"] = req.TransferEncoding
	}
	return d
}

func (r *Receiver) accept(w http.ResponseWriter, d *delivery.Delivery, large bool) {
	handshake := r.examineInTurn(d, large)
	d.Status = http.StatusOK
	if d.Failed() && !r.config.AcceptAll {
		d.Status = http.StatusUnauthorized
	}
	var routes history.Routes
	if r.config.Route != nil && d.Verdict.Accepted() {
		routes = r.config.Route(d)
	}
	code, text := r.store(d, routes), "ok\n"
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

func (r *Receiver) listOversized(d *delivery.Delivery, why error) {
	d.Body, d.Status = nil, http.StatusRequestEntityTooLarge
	secret.Conceal(&d.Request, r.config.Secrets.All())
	event := provider.Read(d.Request).Describe(nil)
	d.Labels, d.Description = event.Labels, event.Description
	limit := humanize.IBytes(uint64(r.config.MaxBody))
	d.Summary = fmt.Sprintf("Refused: %v of %s", why, limit)
	d.Detail = fmt.Sprintf("It was not kept or checked, because %v of %s. Raise --max-body to take it.", why, limit)
	r.store(d, history.Routes{})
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
	if board := r.config.Status; err != nil {
		board.Update(func(s *status.Snapshot) { s.TurnedAway++ })
		board.SetAlert(storageTopic, status.Failure, fmt.Sprintf("Deliveries are not stored, and are answered %d: %v.", code, err))
	} else if board.ClearAlert(storageTopic) {
		board.Notify(status.Info, "Deliveries are being stored again.")
	}
	if d.Provider == provider.Fizzy {
		r.refusal.note(r.config.Status, d.Board, code)
	}
	return code
}

func answer(w http.ResponseWriter, code int, text string) {
	h := w.Header()
	h["Content-Type"] = []string{"text/plain; charset=utf-8"}
	h["X-Content-Type-Options"] = []string{"nosniff"} // a handshake echoes the caller's text
	w.WriteHeader(code)
	_, _ = io.WriteString(w, text) // a sender that has gone cannot be told
}

// refuse answers at once, then reads on for a moment: closing with unread
// bytes resets the connection, and many clients would never see the answer.
func refuse(w http.ResponseWriter, req *http.Request, code int, text string) {
	control := http.NewResponseController(w)
	_ = control.EnableFullDuplex() // always possible on HTTP/1
	w.Header().Set("Connection", "close")
	w.Header().Set("Content-Length", strconv.Itoa(len(text)+1))
	answer(w, code, text+"\n")
	clientOf(req).enter(readingBody)
	if control.Flush() == nil && control.SetReadDeadline(time.Now().Add(2*time.Second)) == nil {
		_, _ = io.Copy(io.Discard, req.Body) // it ends in an error more often than not
	}
}
