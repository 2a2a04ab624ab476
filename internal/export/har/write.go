package har

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/escape"
)

// Writer writes an archive one entry at a time, so a large history takes little memory.
// All that it writes is safe to print.
type Writer struct {
	out     io.Writer
	senders sender.Table
	version string
	started bool
}

// NewWriter starts an archive, made by this version of fizztap. It is complete after Close.
func NewWriter(out io.Writer, senders sender.Table, version string) *Writer {
	return &Writer{out: out, senders: senders, version: version}
}

// Write adds a delivery with its credentials masked. The body is exact, unless its sender puts the secret there.
func (w *Writer) Write(d *delivery.Delivery) error {
	separator := ",\n"
	if !w.started {
		separator = w.start()
	}
	line, err := escape.Marshal(entryOf(w.senders, d), "")
	if err == nil {
		_, err = io.WriteString(w.out, separator+strings.TrimSuffix(string(line), "\n"))
	}
	return err
}

// Close ends the archive.
func (w *Writer) Close() error {
	end := "\n]}}\n"
	if !w.started {
		end = w.start() + end[1:]
	}
	_, err := io.WriteString(w.out, end)
	return err
}

func (w *Writer) start() string {
	w.started = true
	creator := `{"name":"fizztap","version":` + jsontext.Quote(w.version) + `}`
	return `{"log":{"version":"1.2","creator":` + creator + `,"entries":[` + "\n"
}

type writtenEntry struct {
	Started  string          `json:"startedDateTime"`
	Time     int             `json:"time"`
	Request  request         `json:"request"`
	Response response        `json:"response"`
	Cache    struct{}        `json:"cache"`
	Timings  json.RawMessage `json:"timings"`
	Comment  string          `json:"comment,omitempty"`
	Stored   stored          `json:"_fizztap"`
}

// stored is what history knew of an entry.
type stored struct {
	Seq       int64            `json:"seq"`
	Signature delivery.Verdict `json:"signature"`
}

// response has only the status, as history keeps no more of fizztap's own answer.
type response struct {
	Status      int             `json:"status"`
	StatusText  string          `json:"statusText"`
	HTTPVersion string          `json:"httpVersion"`
	Cookies     none            `json:"cookies"`
	Headers     none            `json:"headers"`
	Content     json.RawMessage `json:"content"`
	RedirectURL string          `json:"redirectURL"`
	HeadersSize int             `json:"headersSize"`
	BodySize    int             `json:"bodySize"`
}

func entryOf(senders sender.Table, d *delivery.Delivery) writtenEntry {
	const protocol = "HTTP/1.1"
	m := senders.ReadStored(d)
	r, _ := redact.WithoutOfferedKey(m, delivery.Masked)
	r = m.Replace(r).WithoutToken()
	path, query := maskedPath(r)
	e := writtenEntry{
		Started: d.ReceivedAt.UTC().Format("2006-01-02T15:04:05.000Z"),
		Request: request{
			Method: d.Method, URL: origin(d.Header) + path, HTTPVersion: protocol,
			Headers: maskedHeaders(senders, r.Header), QueryString: query, HeadersSize: -1, BodySize: size(len(r.Body)),
		},
		Response: response{
			Status: d.Status, StatusText: http.StatusText(d.Status), HTTPVersion: protocol,
			Content: json.RawMessage(`{"size":0,"mimeType":""}`), HeadersSize: -1, BodySize: -1,
		},
		Timings: json.RawMessage(`{"send":0,"wait":0,"receive":0}`),
		Comment: strings.TrimSpace(d.Sender + " " + d.Action), // the summary may quote the path, unmasked
		Stored:  stored{d.Seq, d.Verdict},
	}
	if err := d.CheckBodyKept(); err != nil {
		e.Comment, e.Request.BodySize = err.Error(), -1
		return e
	}
	e.Request.PostData = &postData{MimeType: d.Header.Get("Content-Type"), Text: text(r.Body)}
	if !utf8.Valid(r.Body) {
		e.Request.PostData.Text, e.Request.PostData.Encoding = text(base64.StdEncoding.EncodeToString(r.Body)), "base64"
	}
	return e
}

func origin(h http.Header) string {
	scheme, host := "http", h.Get("Host")
	if h.Get("X-Forwarded-Proto") == "https" {
		scheme = "https"
	}
	if _, err := url.Parse("//" + host); host == "" || err != nil || !httpguts.ValidHostHeader(host) {
		host = "localhost"
	}
	return scheme + "://" + host
}

func maskedHeaders(senders sender.Table, h http.Header) []pair {
	headers := []pair{}
	for _, name := range slices.Sorted(maps.Keys(h)) {
		for _, value := range h[name] {
			if senders.IsCredential(name) {
				value = delivery.Masked
			}
			value = redact.MaskQuery(delivery.ReplaceConcealed(value, delivery.Masked)) // a proxy may repeat the URL
			headers = append(headers, pair{text(name), text(value)})
		}
	}
	return headers
}

func maskedPath(r delivery.Request) (string, []pair) {
	r.Path = delivery.ReplaceConcealed(r.Path, redact.MaskedInURL)
	path, parameters := redact.MaskQuery(escapeForURL(r.OriginPath())), []pair{}
	_, query, _ := strings.Cut(path, "?")
	for field := range payload.FormFields(query) {
		parameters = append(parameters, pair{text(field.Name), text(field.Value())})
	}
	return path, parameters
}

// escapeForURL escapes the bytes that neither a URL nor a request line can hold, and leaves escapes as they are.
func escapeForURL(path string) string {
	var escaped strings.Builder
	for _, c := range []byte(path) {
		if c <= ' ' || c > '~' || c == '#' {
			fmt.Fprintf(&escaped, "%%%02X", c)
		} else {
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}
