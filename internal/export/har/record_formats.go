package har

import (
	"bufio"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/pretty"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/redact"
)

// recordFormat is a way in which a program saves a request as JSON.
type recordFormat struct {
	name     string
	keys     []string // every record has them
	listKeys []string // an object that wraps a list of records has them, and the list is at the first
	entry    func(record gjson.Result) (readEntry, error)
}

var recordFormats = []recordFormat{
	{name: "fizztap's JSON", keys: []string{"seq", "received_at", "method", "path", "provider"}, entry: fromFizztap},
	{name: "GitHub's record of deliveries", keys: []string{"guid", "delivered_at", "redelivery"}, entry: fromGitHub},
	{
		name: "an export from ngrok", entry: fromNgrok,
		keys: []string{"tunnel_name", "request.method", "request.uri"}, listKeys: []string{"requests", "uri"},
	},
	{
		name: "an export from webhook.site", entry: fromWebhookSite,
		keys: []string{"uuid", "token_id", "headers"}, listKeys: []string{"data", "is_last_page"},
	},
}

// fromFizztap reads what show --json, list --json and the monitor write.
func fromFizztap(record gjson.Result) (readEntry, error) {
	path := delivery.ReadableSecret.ReplaceAllLiteralString(record.Get("path").Str, redact.MaskedInURL)
	e := newEntry(record.Get("method").Str, path, record.Get("headers"))
	for i, field := range e.Request.Headers {
		value := delivery.ReadableSecret.ReplaceAllLiteralString(string(field.Value), delivery.Masked)
		e.Request.Headers[i].Value = text(value)
	}
	e.Stored = &stored{Signature: delivery.Verdict(record.Get("signature").Str)}
	switch encoded := record.Get("body_base64"); {
	case e.Stored.Signature == "": // the body was too large to keep
	case encoded.Exists():
		e.Request.PostData = &postData{Text: text(encoded.Str), Encoding: "base64"}
	case record.Get("body").Exists() || cmp.Or(record.Get("headers.Content-Length.0").Str, "0") == "0":
		e.Request.PostData = &postData{Text: text(record.Get("body").String())}
	}
	return e, nil
}

// fromGitHub reads a delivery from GitHub's REST API, which keeps the payload's values but not its bytes.
func fromGitHub(record gjson.Result) (readEntry, error) {
	document := record.Get("request.payload")
	if !document.IsObject() {
		return readEntry{}, errors.New("has no payload: " +
			"fetch each delivery by its id, as in gh api repos/OWNER/REPO/hooks/HOOK/deliveries/ID")
	}
	e := newEntry(http.MethodPost, record.Get("url").Str, record.Get("request.headers"))
	body := pretty.Ugly([]byte(document.Raw))
	if strings.Contains(e.Request.header().Get("Content-Type"), "x-www-form-urlencoded") {
		body = []byte("payload=" + url.QueryEscape(string(body)))
	}
	e.Request.PostData = exactly(body)
	return e, nil
}

// fromNgrok reads a request from the API of ngrok's agent. Its raw field is the whole request, which may be cut short.
func fromNgrok(record gjson.Result) (readEntry, error) {
	saved := record.Get("request")
	e := newEntry(saved.Get("method").Str, saved.Get("uri").Str, saved.Get("headers"))
	wire := base64.NewDecoder(base64.StdEncoding, strings.NewReader(saved.Get("raw").Str))
	if parsed, err := http.ReadRequest(bufio.NewReader(wire)); err == nil {
		if body, err := io.ReadAll(parsed.Body); err == nil {
			e.Request.PostData = exactly(body)
		}
	}
	return e, nil
}

// fromWebhookSite reads a request from webhook.site's API. Its path starts with a token that means nothing to the app.
func fromWebhookSite(record gjson.Result) (readEntry, error) {
	address := strings.Replace(record.Get("url").Str, ".site/"+record.Get("token_id").Str, ".site", 1)
	e := newEntry(record.Get("method").Str, address, record.Get("headers"))
	e.Request.PostData, e.sentAsWebhook = &postData{Text: text(record.Get("content").Str)}, true
	return e, nil
}

func isWebhookSiteCSV(heading string) bool {
	return !strings.ContainsAny(heading, "{[") &&
		strings.Contains(heading, "uuid") && strings.Contains(heading, "token")
}

// newEntry takes headers as an object whose values are each a string or a list.
func newEntry(method, address string, headers gjson.Result) readEntry {
	r := request{Method: method, URL: address, BodySize: -1}
	for name, values := range headers.ForEach {
		for _, value := range values.Array() {
			r.Headers = append(r.Headers, pair{text(name.Str), text(value.String())})
		}
	}
	return readEntry{Request: r}
}

func exactly(body []byte) *postData {
	return &postData{Text: text(base64.StdEncoding.EncodeToString(body)), Encoding: "base64"}
}
