package har

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// body recovers the bytes that were sent, and reports whether the file holds them all.
// isExact says that the text needs no guessing.
func (r request) body(h http.Header, isExact bool) (body []byte, whole bool) {
	length, err := strconv.Atoi(h.Get("Content-Length"))
	if err != nil {
		length = int(r.BodySize)
	}
	data := cmp.Or(r.Content, r.PostData)
	switch {
	case data == nil:
		return nil, !isExact && length == 0 && h.Get("Content-Type") == ""
	case strings.EqualFold(data.Encoding, "base64"):
		body, err = base64.StdEncoding.DecodeString(string(data.Text))
		return body, err == nil
	case isExact:
		return []byte(data.Text), true
	case data.Text == "" && len(data.Params) > 0 && !strings.HasPrefix(h.Get("Content-Type"), "multipart/"):
		return ofLength(length, formReadings(data.Params)), true
	case data.Text == "":
		return nil, length <= 0 && len(data.Params) == 0
	}
	body = ofLength(length, textReadings(string(data.Text), payload.Charset(h)))
	return body, len(body) == length || !isDamaged(h, body, length)
}

// ofLength picks the reading that has the request's length. The length can be out of date, so if none
// has it, the first reading is used.
func ofLength(length int, readings []string) []byte {
	found := slices.IndexFunc(readings, func(reading string) bool { return len(reading) == length })
	return []byte(readings[max(0, found)])
}

// textReadings lists the bytes that a text may stand for: programs decode a body by its
// charset, or as Latin-1 if it names none, and some write base64 without saying so.
func textReadings(text, charset string) []string {
	var readings []string
	if declared, err := htmlindex.Get(charset); err == nil && charset != "utf-8" {
		if encoded, err := declared.NewEncoder().String(text); err == nil {
			readings = append(readings, encoded)
		}
	}
	readings = append(readings, text)
	if encoded, err := charmap.ISO8859_1.NewEncoder().String(text); err == nil {
		readings = append(readings, encoded)
	}
	if decoded, err := base64.StdEncoding.DecodeString(text); err == nil {
		readings = append(readings, string(decoded))
	}
	return readings
}

var (
	formEscaped   = regexp.MustCompile(`^(?:[\w.~*!'()+=&-]|%[0-9A-Fa-f]{2})*$`)
	percentEscape = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
)

// formReadings rebuilds a form from its fields, which Chrome saves still escaped and Firefox does not.
func formReadings(fields []pair) []string {
	var asSaved, escaped []string
	for _, f := range fields {
		asSaved = append(asSaved, string(f.Name+"="+f.Value))
		escaped = append(escaped, url.QueryEscape(string(f.Name))+"="+url.QueryEscape(string(f.Value)))
	}
	readings := []string{strings.Join(escaped, "&")}
	saved := strings.Join(asSaved, "&")
	switch {
	case !formEscaped.MatchString(saved) || strings.Count(saved, "&") >= len(fields):
		return readings
	case percentEscape.MatchString(saved):
		return append([]string{saved}, readings...)
	}
	return append(readings, saved)
}

// isDamaged reports whether a body of the wrong length was cut short or lost bytes in decoding. The
// length alone proves nothing, as the body may have been edited or unpacked.
func isDamaged(h http.Header, body []byte, length int) bool {
	p := payload.Decode(h, body)
	if p.Kind == payload.JSON {
		return false
	}
	startsLikeJSON := strings.HasPrefix(p.Text, "{") || strings.HasPrefix(p.Text, "[")
	return length > len(body) && startsLikeJSON || length > 0 && strings.Contains(string(body), "\ufffd")
}
