package receiver

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/status"
)

const headerTooLarge = "a request with more than 64 KiB of headers (431)."

func (r *Receiver) handle(w http.ResponseWriter, req *http.Request) {
	client := clientOf(req)
	client.enter(readingBody)
	req.RequestURI = targetOf(req)
	app := r.appFor(req)
	switch {
	case headerSize(req) > r.limits.header:
		r.turnAway(headerTooLarge)
		refuse(w, req, http.StatusRequestHeaderFieldsTooLarge, "the headers are too large")
		return
	case app != nil:
		r.pass(w, req, app)
		return
	case !r.stores(req):
		r.config.Status.Update(func(s *status.Snapshot) { s.Others++ })
		r.answerUnstored(w, req)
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
		r.accept(w, req, d, memory)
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

func (r *Receiver) stores(req *http.Request) bool {
	switch req.Method {
	case http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete:
		return true
	}
	request := withoutBody(req)
	relayed := r.config.Relay != nil && req.Method != http.MethodOptions
	return request.OnlyReads() && (relayed || r.config.Senders.Read(request).IsHandshake())
}

// answerUnstored greets a browser. A sender gets its own answer, since Twilio would text the greeting to someone.
func (r *Receiver) answerUnstored(w http.ResponseWriter, req *http.Request) {
	m := r.config.Senders.Read(withoutBody(req))
	own := m.Answer(sender.Verification{Verdict: delivery.Unchecked})
	if own == nil || m.IsHandshake() { // a handshake is answered only once it has been judged and stored
		answer(w, http.StatusOK, "fizztap is listening; send webhooks here with POST\n")
		return
	}
	maps.Copy(w.Header(), own.Header)
	answer(w, own.Status, string(own.Body))
}

func withoutBody(req *http.Request) delivery.Request {
	return delivery.Request{Method: req.Method, Path: req.RequestURI, Header: req.Header}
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
	d := &delivery.Delivery{Request: withoutBody(req)}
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

func answer(w http.ResponseWriter, code int, text string) {
	h := w.Header()
	if h["Content-Type"] == nil {
		h["Content-Type"] = []string{"text/plain; charset=utf-8"}
	}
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
