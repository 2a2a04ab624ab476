// Package selector names a place in a request, such as header:Acme-Id or
// body:what.kind, and reads or changes what is there.
package selector

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// Request is a request whose body has been decoded.
type Request struct {
	delivery.Request
	Payload payload.Payload
	JSON    gjson.Result
}

// Decode reads a request's body.
func Decode(r delivery.Request) Request {
	p := payload.Decode(r.Header, r.Body)
	return Request{r, p, p.JSON()}
}

// Kind is a part of a request.
type Kind string

// The parts. In a Body path, .*. stands for each item of an array.
const (
	Header Kind = "header"
	Body   Kind = "body"
	Form   Kind = "form"
	Query  Kind = "query"
	Claim  Kind = "jwt" // jwt:Header-Name.claim, read without verifying the token
)

// Place is one place in a request.
type Place struct {
	Kind Kind
	Name string
	key  string // a header's name as http.Header holds it
}

// InHeader is the header with this name.
func InHeader(name string) Place { return Place{Header, name, http.CanonicalHeaderKey(name)} }

// ParsePlace reads kind:name.
func ParsePlace(text string) (Place, error) {
	kind, name, _ := strings.Cut(strings.TrimSpace(text), ":")
	name = strings.TrimSpace(name)
	switch Kind(kind) {
	case Header:
		if httpguts.ValidHeaderFieldName(name) {
			return InHeader(name), nil
		}
		return Place{}, fmt.Errorf("%q is not a header's name", name)
	case Body, Claim:
		if name != "" {
			return Place{Kind: Kind(kind), Name: name}, CheckPath(name)
		}
	case Form, Query:
		if name != "" {
			return Place{Kind: Kind(kind), Name: name}, nil
		}
	}
	return Place{}, fmt.Errorf("%q is not a place: write header:NAME, body:PATH, form:NAME or query:NAME", text)
}

var (
	modifier          = regexp.MustCompile(`@(\w+)`)
	harmlessModifiers = []string{"this", "keys", "values"}
)

// CheckPath refuses the gjson paths that build JSON, as a few of those in a row fill any memory.
func CheckPath(path string) error {
	builds := strings.ContainsAny(path, "[{")
	for _, match := range modifier.FindAllStringSubmatch(path, -1) {
		builds = builds || gjson.ModifierExists(match[1], nil) && !slices.Contains(harmlessModifiers, match[1])
	}
	if builds {
		return fmt.Errorf("%q is not a plain path: write one such as data.items.0.id", path)
	}
	return nil
}

// String names the place for a sentence.
func (p Place) String() string {
	switch p.Kind {
	case Header:
		return p.Name
	case Query:
		return "the URL's " + p.Name
	}
	return "the " + string(p.Kind) + "'s " + p.Name
}

// Values returns what is at the place, or nothing if the request does not have it.
func (p Place) Values(r *Request) []string {
	switch p.Kind {
	case Header:
		return r.Header[p.key]
	case Query:
		_, query, _ := strings.Cut(r.Path, "?")
		return firstValue(query, p.Name)
	case Form:
		if r.Payload.Kind == payload.Form {
			return firstValue(r.Payload.Text, p.Name)
		}
	case Claim:
		header, claim, _ := strings.Cut(p.Name, ".")
		_, rest, _ := strings.Cut(r.Header.Get(header), ".")
		encoded, _, _ := strings.Cut(rest, ".")
		claims, _ := base64.RawURLEncoding.DecodeString(encoded) // what is not a token has no claims
		return jsonValues(gjson.ParseBytes(claims), claim)
	case Body:
		return jsonValues(r.JSON, p.Name)
	}
	return nil
}

// Get returns the first value at the place.
func (p Place) Get(r *Request) string {
	values := p.Values(r)
	if len(values) > 0 {
		return values[0]
	}
	return ""
}

// In reports whether the request has the place, even if it is empty.
func (p Place) In(r *Request) bool { return len(p.Values(r)) > 0 }

func firstValue(encoded, name string) []string {
	for pair := range strings.SplitSeq(encoded, "&") {
		key, value, _ := strings.Cut(pair, "=")
		if key == name {
			decoded, _ := url.QueryUnescape(value) // a broken escape leaves it empty
			return []string{decoded}
		}
	}
	return nil
}

func jsonValues(doc gjson.Result, path string) (values []string) {
	list, inItem, each := strings.Cut(path, ".*.")
	if !each {
		v := doc.Get(path)
		if v.Exists() {
			return []string{Scalar(v)}
		}
		return nil
	}
	anyHasIt := false
	doc.Get(list).ForEach(func(_, item gjson.Result) bool {
		v := item.Get(inItem)
		values, anyHasIt = append(values, Scalar(v)), anyHasIt || v.Exists()
		return true
	})
	if !anyHasIt {
		return nil
	}
	return values
}

// Scalar keeps a number as it was written, and takes a value of any other type but string as empty.
func Scalar(v gjson.Result) string {
	switch v.Type {
	case gjson.String:
		return v.Str
	case gjson.Number:
		return v.Raw
	}
	return ""
}
