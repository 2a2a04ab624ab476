package forward

import (
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/forward/loopback"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	// DefaultTimeout leaves time to sit at a breakpoint.
	DefaultTimeout = 30 * time.Minute
	// An error page can start with 10 KiB of styles, so more of it is kept.
	keptOfSuccess, keptOfError = 16 << 10, 64 << 10
	// LargestAnswer bounds what is read, and so what --relay can pass back.
	LargestAnswer = 8 << 20
	// Once the status is in, an answer that streams on must not hold up the queue.
	answerPatience = 2 * time.Second
)

var verifying, trusting = newTransport(false), newTransport(true)

// A transport is used without a client, so nothing follows a redirect. It adds
// no header and uses no proxy. Each request has its own connection: one kept
// alive can be closed by a restarting app just as a delivery goes out.
func newTransport(skipVerify bool) *http.Transport {
	return &http.Transport{
		DialContext:            loopback.Dial,
		TLSClientConfig:        &tls.Config{InsecureSkipVerify: skipVerify},
		ForceAttemptHTTP2:      true,
		TLSHandshakeTimeout:    10 * time.Second,
		DisableKeepAlives:      true,
		DisableCompression:     true,
		MaxResponseHeaderBytes: 256 << 10,
	}
}

func (t Target) transport() *http.Transport {
	if t.options.SkipVerify {
		return trusting
	}
	return verifying
}

// Result is the outcome of one request.
type Result struct {
	delivery.Outcome        // fit to show and to store
	Unsent           bool   // no connection was made, so trying again cannot deliver twice
	SignedWith       string // the source of the secret, if it was signed afresh
	NewAction        string // the event's action, if an edit changed it
	Cause            string // the likely reason for a refusal, if the delivery tells more than the answer does
	// NotOwed means that nothing was sent, as the delivery had stopped waiting. The Outcome is then the other sender's.
	NotOwed bool
	Size    int // the bytes of the answer's body that were read

	Whole *delivery.Answer // nil unless all of the answer was read
}

// Send makes one request, with the bytes and end-to-end headers that it is given.
func (t Target) Send(ctx context.Context, r delivery.Request, timeout time.Duration) Result {
	path := t.requestPath(r.OriginPath())
	request := t.request(r, path)
	result := t.roundTrip(ctx, request, timeout)
	result.URL = t.origin() + path
	secrets := t.options.secrets()
	if encoded, ok := secret.AsBasic(request.Header.Get("Authorization"), secrets); ok {
		secrets = append(slices.Clip(secrets), encoded) // an error page may list the request's headers
	}
	// Secrets are hidden before the body is cut, which could leave half of one.
	result.Body = appanswer.Decompress(result.Header, result.Body, 2*keptOfError)
	secret.HideInOutcome(&result.Outcome, secrets)
	kept := keptOfError
	if result.Result().OK() {
		kept = keptOfSuccess
	}
	result.Body = bytes.Clone(result.Body[:min(len(result.Body), kept)])
	return result
}

func (t Target) roundTrip(ctx context.Context, request *http.Request, timeout time.Duration) Result {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})
	result := Result{Outcome: delivery.Outcome{SentAt: time.Now()}}
	response, err := t.transport().RoundTrip(request.WithContext(ctx))
	result.Took = time.Since(result.SentAt)
	if err != nil {
		// A request that net/http will not write is never going to be sent.
		result.Unsent = !connected.Load() && !strings.HasPrefix(err.Error(), "net/http: invalid")
		result.Error = t.explain(ctx, err, timeout)
		return result
	}
	defer response.Body.Close()
	defer time.AfterFunc(answerPatience, cancel).Stop()
	// After 101 the body is the connection itself, which cancelling does not close.
	defer context.AfterFunc(ctx, func() { response.Body.Close() })()
	body, err := io.ReadAll(io.LimitReader(response.Body, LargestAnswer+1))
	result.Status, result.Header, result.Body, result.Size = response.StatusCode, response.Header, body, len(body)
	if err == nil && len(body) <= LargestAnswer {
		result.Whole = &delivery.Answer{Status: response.StatusCode, Header: response.Header, Body: body}
	}
	return result
}

func (t Target) request(r delivery.Request, path string) *http.Request {
	req := &http.Request{Method: r.Method, URL: t.exactURL(path), Header: t.options.header(r.Header), Body: http.NoBody}
	req.Host = req.Header.Get("Host")
	if len(r.Body) > 0 {
		req.Body, req.ContentLength = io.NopCloser(bytes.NewReader(r.Body)), int64(len(r.Body))
	}
	if _, given := req.Header["User-Agent"]; !given {
		req.Header.Set("User-Agent", "") // or net/http adds its own
	}
	if _, chosen := t.options.Header["Authorization"]; t.url.User != nil && !chosen {
		password, _ := t.url.User.Password()
		req.SetBasicAuth(t.url.User.Username(), password)
	}
	if t.options.ByHand && t.url.Scheme == "http" && t.IsLoopback() {
		req.Header.Set("Connection", delivery.ByHand)
	}
	return req
}

// Failed reports whether the app lacks the request, or did not answer it with 2xx.
func (r Result) Failed() bool { return r.Result().Failed() }

// String words the result in a few words.
func (r Result) String() string {
	switch {
	case r.NotOwed && r.Result() == delivery.AppWaiting:
		return "not sent, as the app has had this event"
	case r.NotOwed:
		return "already sent: " + Result{Outcome: r.Outcome}.String()
	case r.Status == 0:
		return r.Error
	}
	return fmt.Sprintf("%d %s in %s", r.Status, http.StatusText(r.Status), wording.Took(r.Took))
}

// notForURL matches a whole escape, to keep it, or a character for which net/url would rewrite the whole path.
var notForURL = regexp.MustCompile(`%[0-9A-Fa-f]{2}|[^\w.~!$&'()*+,;=:@/\[\]-]`)

// exactURL keeps net/url from escaping the path again.
func (t Target) exactURL(path string) *url.URL {
	u := &url.URL{Scheme: t.url.Scheme, Host: t.url.Host}
	path, u.RawQuery, u.ForceQuery = strings.Cut(path, "?")
	if strings.HasPrefix(path, "//") { // as Opaque, what follows would be sent as a host
		u.RawPath = notForURL.ReplaceAllStringFunc(path, func(bad string) string {
			if len(bad) == len("%00") && bad[0] == '%' {
				return bad
			}
			return url.QueryEscape(bad)
		})
		u.Path, _ = url.PathUnescape(u.RawPath) // every escape in it is now whole
	} else {
		u.Opaque = path
	}
	return u
}
