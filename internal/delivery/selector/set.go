package selector

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// Set puts a value at the place, and leaves every other byte as it is. A number
// in JSON stays a number if the value is one. Like Delete, it gives r new
// headers or a new body, and never writes to those that r shares. The zero Place takes nothing.
func (p Place) Set(r *Request, value string) error {
	switch p.Kind {
	case "":
	case Header:
		r.Header = cloneHeader(r.Header)
		r.Header[p.key] = []string{value}
	case Query, Form:
		if p.Kind == Form && r.Payload.Kind != payload.Form {
			return fmt.Errorf("cannot change %s: the body is not a form", p)
		}
		p.editPairs(r, []string{p.Name + "=" + url.QueryEscape(value)})
	default:
		return p.editJSON(r, func(document, path string) (string, error) {
			raw := []byte(QuoteJSON(value))
			if gjson.Get(document, path).Type == gjson.Number && json.Valid([]byte(value)) && gjson.Parse(value).Type == gjson.Number {
				raw = []byte(value)
			}
			return sjson.SetRaw(document, path, string(raw))
		})
	}
	return nil
}

// Delete takes the place out of the request.
func (p Place) Delete(r *Request) error {
	switch p.Kind {
	case Header:
		r.Header = cloneHeader(r.Header)
		delete(r.Header, p.key)
	case Query, Form:
		p.editPairs(r, nil)
	default:
		return p.editJSON(r, sjson.Delete)
	}
	return nil
}

// InBody reports whether changing the place changes the body.
func (p Place) InBody() bool { return p.Kind == Body || p.Kind == Form }

func cloneHeader(h http.Header) http.Header {
	if h == nil {
		return http.Header{}
	}
	return h.Clone()
}

func (p Place) editPairs(r *Request, replacement []string) {
	edit := func(encoded string) string {
		pairs := strings.FieldsFunc(encoded, func(c rune) bool { return c == '&' })
		i := slices.IndexFunc(pairs, func(pair string) bool { return strings.HasPrefix(pair+"=", p.Name+"=") })
		if i < 0 {
			return strings.Join(append(pairs, replacement...), "&")
		}
		return strings.Join(slices.Replace(pairs, i, i+1, replacement...), "&")
	}
	if p.Kind == Form {
		r.setBody(edit(string(r.Body)))
		return
	}
	path, query, _ := strings.Cut(r.Path, "?")
	r.Path = strings.TrimSuffix(path+"?"+edit(query), "?")
}

type jsonEdit func(document, path string) (string, error)

func (p Place) editJSON(r *Request, edit jsonEdit) (err error) {
	document := r.Payload.Text
	if p.Kind != Body || r.Payload.Kind != payload.JSON || r.Payload.TooDeep || document != string(r.Body) {
		return fmt.Errorf("cannot change %s: the body is not plain JSON in UTF-8", p)
	}
	list, inItem, each := strings.Cut(p.Name, ".*.")
	if each {
		document, err = editEach(document, list, inItem, edit)
	} else {
		document, err = edit(document, p.Name)
	}
	if err != nil {
		return fmt.Errorf("cannot change %s: %w", p, err)
	}
	r.setBody(document)
	return nil
}

// editEach edits the objects of a list one by one, since a pass over the whole document for each would be quadratic.
func editEach(document, listPath, inItem string, edit jsonEdit) (_ string, err error) {
	list := gjson.Parse(gjson.Get(document, listPath).Raw)
	if list.Type != gjson.JSON {
		return document, nil
	}
	var edited strings.Builder
	done := 0
	list.ForEach(func(_, item gjson.Result) bool {
		if item.IsObject() {
			var changed string
			changed, err = edit(item.Raw, inItem)
			edited.WriteString(list.Raw[done:item.Index] + changed)
			done = item.Index + len(item.Raw)
		}
		return err == nil
	})
	if err != nil {
		return "", err
	}
	return sjson.SetRaw(document, listPath, edited.String()+list.Raw[done:])
}

func (r *Request) setBody(body string) {
	r.Body = []byte(body)
	*r = Decode(r.Request)
}

// QuoteJSON writes text as a JSON string.
func QuoteJSON(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
