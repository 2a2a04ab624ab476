package forward

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

const (
	// DefaultTimeout leaves time to sit at a breakpoint.
	DefaultTimeout = 30 * time.Minute
	keptOfAnswer   = 16 << 10
	// Once the status is in, an answer that streams on must not hold up the queue.
	answerPatience = 2 * time.Second
)

// transport is used without a client, so nothing follows a redirect. It adds no
// header and uses no proxy. Each request has its own connection: one kept
// alive can be closed by a restarting app just as a delivery goes out.
var transport = &http.Transport{
	DialContext:            (&net.Dialer{Timeout: 5 * time.Second}).DialContext,
	TLSHandshakeTimeout:    10 * time.Second,
	DisableKeepAlives:      true,
	DisableCompression:     true,
	MaxResponseHeaderBytes: 256 << 10,
}

// Result is the outcome of one request.
type Result struct {
	delivery.Outcome
	Unsent     bool   // no connection was made, so trying again cannot deliver twice
	SignedWith string // the source of the secret, if it was signed afresh
}

// Send makes one request, with the bytes and end-to-end headers that it is given.
func (t Target) Send(ctx context.Context, r delivery.Request, timeout time.Duration) Result {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	path := t.requestPath(r.OriginPath())
	result := Result{Outcome: delivery.Outcome{URL: t.origin() + path, SentAt: time.Now()}}
	answer, err := transport.RoundTrip(t.request(r, path).WithContext(ctx))
	result.Took = time.Since(result.SentAt)
	if err != nil {
		dial, ok := errors.AsType[*net.OpError](err)
		result.Unsent = ok && dial.Op == "dial"
		result.Error = t.cause(ctx, err, timeout)
		return result
	}
	defer answer.Body.Close()
	defer time.AfterFunc(answerPatience, cancel).Stop()
	result.Status, result.Header = answer.StatusCode, answer.Header
	result.Body, _ = io.ReadAll(io.LimitReader(answer.Body, keptOfAnswer)) // the status is what counts
	return result
}

func (t Target) request(r delivery.Request, path string) *http.Request {
	req := &http.Request{Method: r.Method, URL: t.exactURL(path), Header: delivery.EndToEnd(r.Header), Body: http.NoBody}
	if len(r.Body) > 0 {
		req.Body, req.ContentLength = io.NopCloser(bytes.NewReader(r.Body)), int64(len(r.Body))
	}
	if _, given := req.Header["User-Agent"]; !given {
		req.Header.Set("User-Agent", "") // or net/http adds its own
	}
	if password, _ := t.url.User.Password(); t.url.User != nil {
		req.SetBasicAuth(t.url.User.Username(), password)
	}
	return req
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

// cause words a failure for someone who is looking at their own app.
func (t Target) cause(ctx context.Context, err error, timeout time.Duration) string {
	host, text := t.url.Host, err.Error()
	_, unknownName := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	// Windows has other numbers for these errors, but the same words.
	says := func(words string) bool { return strings.Contains(text, words) }
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Sprintf("%s gave no answer within %v", host, timeout)
	case ctx.Err() != nil:
		return fmt.Sprintf("fizztap stopped before %s answered", host)
	case unknownName:
		return fmt.Sprintf("the name %s cannot be found: check its spelling", t.url.Hostname())
	case says("refused"):
		return fmt.Sprintf("connection refused: nothing is listening on %s", host)
	case untrusted:
		return fmt.Sprintf("the certificate of %s is not trusted (%v): use http, or add its authority to the system's", host, errors.Unwrap(err))
	case notTLS:
		return fmt.Sprintf("%s does not speak TLS: write http instead of https", host)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), says("reset"), says("broken pipe"), says("closed"):
		return fmt.Sprintf("%s closed the connection without answering: it may have crashed, or want https", host)
	case says("malformed HTTP"):
		return fmt.Sprintf("%s answered with something that is not HTTP: check the port, and whether it wants https", host)
	}
	return text
}
