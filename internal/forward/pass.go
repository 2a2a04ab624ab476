package forward

import (
	"context"
	"errors"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httputil"
	"path"
	"regexp"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/status"
)

// Pass is a part of the user's app that anyone may reach: a path, and all that is under it.
type Pass struct{ target Target }

// ParsePass reads the URL of a part of the app.
func ParsePass(text string) (Pass, error) {
	t, err := ParseTarget(text)
	if err != nil {
		return Pass{}, err
	}
	p := Pass{t}
	switch dir := strings.TrimSuffix(t.url.Path, "/"); {
	case path.Clean("/"+dir) == "/":
		return Pass{}, errors.New("that would open your whole app to the internet: " +
			"name one path, as in localhost:3000/oauth")
	case path.Clean(dir) != dir || couldClimb(p.Path()) || strings.ContainsAny(dir, ";* "):
		return Pass{}, errors.New("write a plain path, as in localhost:3000/oauth: all that is under it is passed too")
	case t.HasLogin() || t.url.RawQuery != "":
		return Pass{}, errors.New("anyone can use this URL, so it cannot hold a login or a query: leave that out")
	}
	return p, nil
}

// Target returns the app's URL.
func (p Pass) Target() Target { return p.target }

// Path returns the path that is open, without a final slash.
func (p Pass) Path() string { return strings.TrimSuffix(p.target.url.EscapedPath(), "/") }

// Exposes reports whether the pass lets anyone reach a forwarding target directly. Many apps ignore a path's case.
func (p Pass) Exposes(t Target) bool {
	sameHost := strings.EqualFold(t.url.Hostname(), p.target.url.Hostname()) ||
		t.IsLoopback() && p.target.IsLoopback()
	sameOrigin := sameHost && t.port() == p.target.port()
	return sameOrigin && isUnder(strings.ToLower(t.url.EscapedPath()), strings.ToLower(p.Path()))
}

// Proxy passes requests to the open parts of the app, and their whole answers back.
type Proxy struct {
	Passes  []Pass
	Options Options
	Timeout time.Duration
	Status  *status.Reporter
}

// Handler returns the handler for a request's path and query, as they were written. It is nil unless they are open.
func (p Proxy) Handler(written string) http.Handler {
	path, _, _ := strings.Cut(written, "?")
	var longest *Pass
	for i, pass := range p.Passes {
		if isUnder(path, pass.Path()) && (longest == nil || len(pass.Path()) > len(longest.Path())) {
			longest = &p.Passes[i]
		}
	}
	if longest == nil || couldClimb(path) {
		return nil
	}
	to := longest.target.With(p.Options)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { p.serve(w, r, to, written) })
}

func (p Proxy) serve(w http.ResponseWriter, r *http.Request, to Target, written string) {
	ctx, cancel := context.WithTimeout(r.Context(), p.Timeout)
	defer cancel()
	// The server's own limit is too short for a breakpoint. The extra second is for the answer about a timeout.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(p.Timeout + time.Second))
	w.Header()["Content-Type"] = nil // or net/http guesses one
	proxy := httputil.ReverseProxy{
		Transport: to.transport(),
		ErrorLog:  log.New(io.Discard, "", 0), // it would draw over the UI
		Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL, r.Out.Header = to.exactURL(written), p.header(r.In)
			r.Out.Host = r.Out.Header.Get("Host")
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) {
			if r.Context().Err() == nil { // otherwise the caller has gone
				p.Status.Notify(status.Warning, "A request for --pass failed: "+to.explain(ctx, err, p.Timeout)+".")
			}
			http.Error(w, "the app behind fizztap did not answer", http.StatusBadGateway)
		},
	}
	proxy.ServeHTTP(w, r.WithContext(ctx))
}

// header returns the headers that the app gets. Of the user's own only Host is set, as another may be a credential.
func (p Proxy) header(r *http.Request) http.Header {
	options := Options{KeepHost: p.Options.KeepHost, Header: http.Header{}}
	if host, chosen := p.Options.Header["Host"]; chosen {
		options.Header["Host"] = host
	}
	received := r.Header.Clone()
	received.Set("Host", r.Host)
	header := options.header(received)
	maps.DeleteFunc(header, func(name string, _ []string) bool { return replacesPath.MatchString(name) })
	// After any other upgrade, such as h2c, the caller could ask the app for any path.
	if strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
		header.Set("Connection", "Upgrade")
		header.Set("Upgrade", "websocket")
	}
	return header
}

// replacesPath matches the headers that some frameworks route by in place of the path. CGI reads _ as -.
var replacesPath = regexp.MustCompile(`(?i)^x[-_](original|rewrite|forwarded)[-_](ur[il]|path|prefix)$`)
