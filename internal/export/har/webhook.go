package har

import (
	"bytes"
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/sender"
)

func (a *Archive) add(senders sender.Table, n int, e readEntry) {
	method := strings.ToUpper(e.Request.Method)
	r := delivery.Request{Method: method, Path: pathOf(e.Request.URL), Header: e.Request.header()}
	isOurs := e.Stored != nil
	sendsBody := slices.Contains([]string{http.MethodPost, http.MethodPut, http.MethodPatch}, method)
	if !isOurs && !sendsBody || !httpguts.ValidHeaderFieldName(method) {
		a.NotWebhooks++
		return
	}
	body, whole := e.Request.body(r.Header, isOurs)
	r.Body = body
	// Most programs save a body unpacked, under the header that it had when packed.
	if !isOurs && !payload.IsGzip(body) && utf8.Valid(body) {
		r.Header.Del("Content-Encoding")
	}
	m := senders.Read(r)
	switch {
	case !isOurs && !e.sentAsWebhook && !isWebhook(m):
		a.NotWebhooks++
	case m.OfferedKey() != "": // an app would keep an old or masked key in place of its own
		a.NotWebhooks++
	case !whole:
		a.BodyMissing++
	default:
		hasItsLength := r.Header.Get("Content-Length") == strconv.Itoa(len(body))
		r.Header = withoutCredentials(m)
		a.Webhooks = append(a.Webhooks, Webhook{
			Request: r, Entry: n, Failed: isOurs && !e.Stored.Signature.Accepted(),
			Damaged: !isOurs && !hasItsLength && bytes.Contains(body, []byte("\ufffd")),
		})
	}
}

// pathOf drops the scheme and host, since a file must not choose where a request goes, and each part that was masked.
func pathOf(address string) string {
	address, _, _ = strings.Cut(address, "#")
	path := escapeForURL(delivery.Request{Path: strings.ReplaceAll(address, "\x00", "%00")}.OriginPath())
	if !isMasked(path) {
		return path
	}
	withoutQuery, query, _ := strings.Cut(path, "?")
	withoutQuery = cmp.Or(strings.Join(slices.DeleteFunc(strings.Split(withoutQuery, "/"), isMasked), "/"), "/")
	var kept []string
	for field := range payload.FormFields(query) {
		if written := query[field.Start:field.End]; !isMasked(written) {
			kept = append(kept, written)
		}
	}
	return strings.TrimSuffix(withoutQuery+"?"+strings.Join(kept, "&"), "?")
}

func isMasked(text string) bool {
	return strings.Contains(text, delivery.Masked) || strings.Contains(text, redact.MaskedInURL)
}

// header leaves out HTTP/2's pseudo-headers, such as :path, and whatever else cannot be sent.
func (r request) header() http.Header {
	h := http.Header{}
	for _, field := range r.Headers {
		// Chrome joins a repeated header's values with line feeds.
		for value := range strings.SplitSeq(string(field.Value), "\n") {
			value = strings.TrimSpace(value)
			if httpguts.ValidHeaderFieldName(string(field.Name)) && httpguts.ValidHeaderFieldValue(value) {
				h.Add(string(field.Name), value)
			}
		}
	}
	data := cmp.Or(r.PostData, &postData{})
	if h.Get("Content-Type") == "" && data.MimeType != "" && httpguts.ValidHeaderFieldValue(data.MimeType) {
		h.Set("Content-Type", data.MimeType)
	}
	return h
}

var (
	webhookHeader = regexp.MustCompile(`(?i)signature|hmac|hook`)
	webhookPath   = regexp.MustCompile(`(?i)hook`)
)

// isWebhook guesses whether a request is a webhook. It must refuse a login form or an analytics beacon,
// which would otherwise be signed and sent.
func isWebhook(m *sender.Message) bool {
	path, _, _ := strings.Cut(m.Path, "?")
	if m.Sender.Name != "generic" || webhookHeader.MatchString(m.Header.Get("User-Agent")) {
		return true
	}
	for name := range m.Header {
		if webhookHeader.MatchString(name) {
			return true
		}
	}
	hasHeader := func(name string) bool { return m.Header.Get(name) != "" }
	fromBrowser := strings.HasPrefix(m.Header.Get("User-Agent"), "Mozilla/") ||
		slices.ContainsFunc([]string{"Origin", "Referer", "Sec-Fetch-Site"}, hasHeader)
	if fromBrowser {
		return webhookPath.MatchString(path) && m.Describe(nil).Action != ""
	}
	return webhookPath.MatchString(path) || m.Describe(nil).Action != ""
}

// withoutCredentials drops what was meant for another host, or was masked. The
// sender's signature or token header stays, for signing to fill in.
func withoutCredentials(m *sender.Message) http.Header {
	kept, signatureHeader := delivery.EndToEnd(m.Header), m.Signing().Header
	for name, values := range kept {
		masked := slices.ContainsFunc(values, isMasked)
		if (masked || m.Senders.IsCredential(name)) && !strings.EqualFold(name, signatureHeader) {
			delete(kept, name)
		}
	}
	return kept
}
