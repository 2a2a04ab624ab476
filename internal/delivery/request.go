package delivery

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// Request is an HTTP request as it was received. Nothing writes to Body.
type Request struct {
	Method string
	Path   string // the request target as written, with its query
	Header http.Header
	Body   []byte
}

// OnlyReads reports whether the request is a GET, a HEAD or an OPTIONS.
func (r Request) OnlyReads() bool {
	return r.Method == http.MethodGet || r.Method == http.MethodHead || r.Method == http.MethodOptions
}

// Masked stands in for a credential wherever headers are shown.
const Masked = "[masked]"

// These two are the one list of names that hold a credential. They cover the tokens that senders use in place of a
// signature, such as X-Gitlab-Token, and the key that Asana offers. One pattern for all is too slow.
var (
	credentialWords = []string{"token", "secret", "password", "passwd", "credential", "cookie"}
	keyOrAuth       = regexp.MustCompile(
		`(api|access|private|auth|subscription|functions)[-_]?key|(^|[-_])auth(orization|entication)?($|[-_])`)
)

// IsCredentialName reports whether the name of a header or a field says that it holds a credential.
func IsCredentialName(name string) bool {
	name = strings.ToLower(name)
	has := func(word string) bool { return strings.Contains(name, word) }
	if has("idempotency") { // Twilio's I-Twilio-Idempotency-Token is only an id
		return false
	}
	return slices.ContainsFunc(credentialWords, has) || (has("key") || has("auth")) && keyOrAuth.MatchString(name)
}

// MaskHeader returns a copy of h that is fit to show. Call it through sender.Table, which knows every credential.
func MaskHeader(h http.Header, isCredential func(name string) bool) http.Header {
	shown := readableHeader(h)
	for name, values := range shown {
		if !isCredential(name) {
			continue
		}
		for i, stored := range h[name] {
			// A value that is wholly a known secret shows only where that secret came from.
			if ReplaceConcealed(stored, "") != "" || stored == "" {
				values[i] = Masked
			}
		}
	}
	return shown
}

func readableHeader(h http.Header) http.Header {
	readable := h.Clone()
	for _, values := range readable {
		for i, value := range values {
			values[i] = Readable(value)
		}
	}
	return readable
}

// EndToEnd returns a copy of h without the headers that describe one
// connection, which the next sender of the request writes for itself.
func EndToEnd(h http.Header) http.Header {
	kept := readableHeader(h)
	if kept == nil {
		return http.Header{}
	}
	for _, value := range h.Values("Connection") {
		for name := range strings.SplitSeq(value, ",") {
			kept.Del(strings.TrimSpace(name))
		}
	}
	for _, name := range []string{
		"Connection", "Content-Length", "Expect", "Host", "Keep-Alive", "Proxy-Authenticate",
		"Proxy-Authorization", "Proxy-Connection", "Te", "Trailer", "Transfer-Encoding", "Upgrade",
	} {
		kept.Del(name)
	}
	return kept
}

// OriginPath returns the path and query without any scheme and host that the
// request line held, so that a request cannot choose where it is sent next.
func (r Request) OriginPath() string {
	path := strings.ReplaceAll(Readable(r.Path), " ", "%20")
	if strings.HasPrefix(path, "/") {
		return path
	}
	_, rest, _ := strings.Cut(path, "://")
	if i := strings.IndexAny(rest, "/?"); i >= 0 {
		return "/" + strings.TrimPrefix(rest[i:], "/")
	}
	return "/"
}

// ByHand is the Connection header of a request that a fizztap command sends to this machine. No app acts on it.
const ByHand = "close, fizztap"

// SentByHand reports whether the request says that it came from a fizztap command. Anyone can say so.
func (r Request) SentByHand() bool { return r.Header.Get("Connection") == ByHand }

// Answer is an HTTP response, whole and as it was sent.
type Answer struct {
	Status int
	Header http.Header
	Body   []byte
}
