package selector

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// Set puts a value at the place, and leaves every other byte as it is. A number
// in JSON stays a number if the value is one. Like Delete, it gives r new
// headers or a new body, and never writes to those that r shares.
// Setting the zero Place does nothing.
func (p Place) Set(r *Request, value string) error {
	switch p.Kind {
	case "":
	case Header:
		r.Header = cloneHeader(r.Header)
		r.Header[p.key] = []string{value}
	case Query:
		r.editQuery(func(query string) string { return payload.SetFormField(query, p.Name, value) })
	case Form:
		form, err := r.Payload.WithField(p.Name, value)
		if err != nil {
			return fmt.Errorf("cannot change %s: %w", p, err)
		}
		return p.setForm(r, form)
	default:
		isNumber := json.Valid([]byte(value)) && gjson.Parse(value).Type == gjson.Number
		return p.editJSON(r, func(path jsonpath.Path, document string) (string, error) {
			if isNumber && path.Get(gjson.Parse(document)).Type == gjson.Number {
				return path.Set(document, value)
			}
			return path.Set(document, jsontext.QuoteLikeRails(value))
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
	case Query:
		r.editQuery(func(query string) string { return payload.DeleteFormField(query, p.Name) })
	case Form:
		if p.In(r) {
			return p.setForm(r, r.Payload.WithoutField(p.Name))
		}
	default:
		return p.editJSON(r, jsonpath.Path.Delete)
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

func (r *Request) editQuery(edit func(query string) string) {
	path, query, _ := strings.Cut(r.Path, "?")
	r.Path = strings.TrimSuffix(path+"?"+edit(query), "?")
}

func (p Place) setForm(r *Request, form string) error {
	if payload.IsGzip(r.Body) {
		return fmt.Errorf("cannot change %s: the body is compressed", p)
	}
	r.setBody(form)
	return nil
}

type jsonEdit func(path jsonpath.Path, document string) (string, error)

func (p Place) editJSON(r *Request, edit jsonEdit) (err error) {
	document := r.Payload.Text
	if p.Kind != Body || r.Payload.Kind != payload.JSON || r.Payload.TooDeep || document != string(r.Body) {
		return fmt.Errorf("cannot change %s: the body is not plain JSON in UTF-8", p)
	}
	if list, inItem, each := cutAtEach(p.path); each {
		document, err = editEach(document, list, inItem, edit)
	} else {
		document, err = edit(p.path, document)
	}
	if err != nil {
		return fmt.Errorf("cannot change %s: %w", p, err)
	}
	r.setBody(document)
	return nil
}

// editEach edits the objects of a list one by one, since a pass over the whole document for each would be quadratic.
func editEach(document string, listPath, inItem jsonpath.Path, edit jsonEdit) (_ string, err error) {
	list := gjson.Parse(listPath.Get(gjson.Parse(document)).Raw)
	if list.Type != gjson.JSON {
		return document, nil
	}
	var edited strings.Builder
	done := 0
	list.ForEach(func(_, item gjson.Result) bool {
		if item.IsObject() {
			var changed string
			changed, err = edit(inItem, item.Raw)
			edited.WriteString(list.Raw[done:item.Index] + changed)
			done = item.Index + len(item.Raw)
		}
		return err == nil
	})
	if err != nil {
		return "", err
	}
	return listPath.Set(document, edited.String()+list.Raw[done:])
}

func (r *Request) setBody(body string) {
	r.Body = []byte(body)
	*r = Decode(r.Request)
}
