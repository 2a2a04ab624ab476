// Package selector names a place in a request, such as header:Acme-Id or
// body:what.kind, and reads or changes what is there.
package selector

import (
	"encoding/base64"
	"fmt"
	"iter"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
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

// The parts. A Body path leads on into a string that holds JSON, and .*. in it stands for each item of an array.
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
	key  string        // a header's name as http.Header holds it
	path jsonpath.Path // into the body, or into the claims
}

// Is reports whether both name the same place.
func (p Place) Is(other Place) bool { return p.Kind == other.Kind && p.Name == other.Name }

// InHeader is the header with this name.
func InHeader(name string) Place {
	return Place{Kind: Header, Name: name, key: http.CanonicalHeaderKey(name)}
}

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
	case Body:
		if name != "" {
			path, err := parsePath(name)
			return Place{Kind: Body, Name: name, path: path}, err
		}
	case Claim:
		if name != "" {
			header, claim, _ := strings.Cut(name, ".")
			path, err := parsePath(claim)
			return Place{Kind: Claim, Name: name, key: http.CanonicalHeaderKey(header), path: path}, err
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

// CheckPath refuses what is not a path, and the queries that build JSON, as a few of those in a row fill any memory.
func CheckPath(text string) error {
	_, err := parsePath(text)
	return err
}

func parsePath(text string) (jsonpath.Path, error) {
	path, err := jsonpath.Parse(text)
	if err == nil && slices.ContainsFunc(path, buildsJSON) {
		return nil, fmt.Errorf("%q is not a plain path: write one such as data.items.0.id", text)
	}
	return path, err
}

func buildsJSON(step jsonpath.Step) bool {
	isHarmful := func(match []string) bool {
		return gjson.ModifierExists(match[1], nil) && !slices.Contains(harmlessModifiers, match[1])
	}
	modifiers := modifier.FindAllStringSubmatch(step.Key, -1)
	return step.IsQuery && (strings.ContainsAny(step.Key, "[{") || slices.ContainsFunc(modifiers, isHarmful))
}

// Lookup returns the value at a path that [CheckPath] has passed. The empty path leads nowhere.
func Lookup(document gjson.Result, text string) gjson.Result {
	if path, _ := jsonpath.Parse(text); len(path) > 0 {
		return path.Get(document)
	}
	return gjson.Result{}
}

// cutAtEach splits a path at its first .*., if it has one.
func cutAtEach(path jsonpath.Path) (list, inItem jsonpath.Path, found bool) {
	for i := 1; i < len(path)-1; i++ {
		if path[i].IsQuery && path[i].Key == "*" {
			return path[:i], path[i+1:], true
		}
	}
	return path, nil, false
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
		return firstValue(payload.FormFields(query), p.Name)
	case Form:
		return firstValue(r.Payload.Fields(), p.Name)
	case Claim:
		_, rest, _ := strings.Cut(r.Header.Get(p.key), ".")
		encoded, _, _ := strings.Cut(rest, ".")
		claims, _ := base64.RawURLEncoding.DecodeString(encoded) // what is not a token has no claims
		return jsonValues(gjson.ParseBytes(claims), p.path)
	case Body:
		return jsonValues(r.JSON, p.path)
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

func firstValue(fields iter.Seq[payload.Field], name string) []string {
	if field, found := payload.Find(fields, name); found {
		return []string{field.Value()}
	}
	return nil
}

func jsonValues(doc gjson.Result, path jsonpath.Path) (values []string) {
	list, inItem, each := cutAtEach(path)
	if !each {
		v := path.Get(doc)
		if v.Exists() && len(path) > 0 {
			return []string{Scalar(v)}
		}
		return nil
	}
	anyHasIt := false
	jsonpath.Open(list.Get(doc)).ForEach(func(_, item gjson.Result) bool {
		v := inItem.Get(item)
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
