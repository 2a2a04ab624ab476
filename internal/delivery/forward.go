package delivery

import (
	"bytes"
	"net/http"
	"time"
)

// Forward is one attempt, made or still to be made, to pass a delivery to the user's app.
type Forward struct {
	Target   string // as the user gave it, without any password or known secret
	Kind     ForwardKind
	SentBody []byte // only for an edited replay
	// SettlesNothing means that the target has still not had the event. History sets it.
	SettlesNothing bool
	Outcome
}

// ForwardKind says why a delivery was sent on.
type ForwardKind string

// The kinds of forward.
const (
	OnArrival ForwardKind = "forward"
	Replayed  ForwardKind = "replay"
	Edited    ForwardKind = "edit" // a replay with another body
)

// Outcome is what came of sending a request to the user's app. Its zero value means "waiting".
type Outcome struct {
	URL      string
	SentAt   time.Time
	Took     time.Duration
	Status   int
	Header   http.Header
	Body     []byte // the start of the answer, uncompressed
	Error    string
	Resigned bool
}

// Result sums up the outcome.
func (o Outcome) Result() AppResult {
	switch {
	case o.Status != 0:
		return AppResult(o.Status)
	case o.Error != "":
		return AppUnreached
	}
	return AppWaiting
}

// NotSent starts the Error of a forward that fizztap gave up before it connected.
const NotSent = "not forwarded: "

// RefusesSignature reports whether the answer looks like a handler's refusal of the signature.
func (o Outcome) RefusesSignature() bool {
	const longestMessage = 500 // a longer page can mention the word for any reason
	mentions := len(o.Body) < longestMessage && bytes.Contains(bytes.ToLower(o.Body), []byte("signature"))
	return o.Status == http.StatusUnauthorized || o.Status/100 == 4 && mentions
}

// RejectedBeforeHandler reports whether the request never reached the app's code that acts on events.
func (o Outcome) RejectedBeforeHandler() bool {
	return o.Status == http.StatusForbidden || o.Status == http.StatusNotFound || o.RefusesSignature()
}

// AppResult is the status that the user's app answered, or one of the constants.
type AppResult int

// The results that are not HTTP statuses.
const (
	NotForwarded AppResult = 0
	AppWaiting   AppResult = -1
	AppUnreached AppResult = -2
)

// Undelivered reports whether an app that should have the delivery has not answered it.
func (r AppResult) Undelivered() bool { return r < 0 }

// Failed reports whether the app was tried and did not answer 2xx.
func (r AppResult) Failed() bool { return r != NotForwarded && r != AppWaiting && !r.OK() }

// OK reports whether the app answered 2xx.
func (r AppResult) OK() bool { return r >= 200 && r < 300 }
