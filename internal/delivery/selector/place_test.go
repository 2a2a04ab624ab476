package selector

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func example(body string) *Request {
	header := http.Header{"User-Agent": {"Acme/1"}, "X-Acme-Event": {"job"}, "X-Blank": {""}}
	r := Decode(delivery.Request{Method: http.MethodPost, Path: "/?a=b%20c&d", Header: header, Body: []byte(body)})
	return &r
}

const document = `{"action":"done", "n":12345678901234567890,"list":[{"s":"x"},{"s":"y"}]}`

func TestConditions(t *testing.T) {
	for text, want := range map[string]bool{
		"header:user-agent=ACME/*": true, "header:User-Agent=Acme": false, "header:X-Acme-*": true,
		"header:X-Blank":                 true,
		"method=POST & !empty & query:d": true, "body:action & body:none": false, "body:none | query:a=b c": true,
		"!body:list.*.s": false, "": false,
	} {
		if c, err := ParseCondition(text); err != nil || c.Holds(example(document)) != want {
			t.Errorf("%s is not %v (%v)", text, want, err)
		}
	}
}

func TestALabelLeavesOutWhatIsMissing(t *testing.T) {
	for text, want := range map[string]string{
		"{header:X-Acme-Event}.{body:action}": "job.done", "{header:X-Acme-Event}.{body:none}": "job",
		"{body:none}.{body:action}": "done",
		"header:X-Blank|body:n":     "12345678901234567890", "item {body:list.1.s}": "item y", "body:list": "",
	} {
		if l, err := ParseLabel(text); err != nil || l.Get(example(document)) != want {
			t.Errorf("%s gave %q (%v)", text, l.Get(example(document)), err)
		}
	}
}

func TestSetChangesNothingElseAndNothingShared(t *testing.T) {
	for text, want := range map[string]string{
		"body:n":        `/?a=b%20c&d {"action":"done", "n":7,"list":[{"s":"x"},{"s":"y"}]}`,
		"body:list.*.s": `/?a=b%20c&d {"action":"done", "n":12345678901234567890,"list":[{"s":"7"},{"s":"7"}]}`,
		"query:d":       "/?a=b%20c&d=7 " + document, "header:X-Blank": "/?a=b%20c&d " + document,
	} {
		place, _ := ParsePlace(text)
		original := example(document)
		r := *original
		err := place.Set(&r, "7")
		if err != nil || r.Path+" "+string(r.Body) != want || place.Get(&r) != "7" || place.Get(original) == "7" {
			t.Errorf("%s: %s %s (%v)", text, r.Path, r.Body, err)
		}
	}
}

func TestAFormsFieldIsNotAddedToJSON(t *testing.T) {
	place, _ := ParsePlace("form:token")
	if r := example(document); place.Set(r, "x") == nil || string(r.Body) != document {
		t.Errorf("%s", r.Body)
	}
}

func TestSetTakesALongListInOnePass(t *testing.T) {
	place, _ := ParsePlace("body:list.*.s")
	list := func(item string) string {
		return `{"list": [ 1,` + strings.Repeat(item+" ,\n", 100_000) + `null ], "s":2}`
	}
	r := example(list(`{"s":"x"}`))
	if err := place.Set(r, "y"); err != nil || string(r.Body) != list(`{"s":"y"}`) {
		t.Errorf("%.60s (%v)", r.Body, err)
	}
}

func FuzzPlaces(f *testing.F) {
	f.Add("!header:X-* & body:list.*.s=x | empty", document)
	f.Add("{form:a|jwt:User-Agent.iss}.{query:a}", "a=1")
	f.Fuzz(func(t *testing.T, text, body string) {
		r := example(body)
		if c, err := ParseCondition(text); err == nil && c.Holds(r) && text == "" {
			t.Fatal("an empty condition holds")
		}
		if l, err := ParseLabel(text); err == nil {
			l.Get(r)
		}
		if p, err := ParsePlace(text); err == nil && p.Kind == Header && (p.Set(r, "v") != nil || p.Get(r) != "v") {
			t.Fatalf("%s was not set", p)
		}
	})
}

func TestAPlaceIsNamedAsTheRawTabShowsIt(t *testing.T) {
	const part = "--b\r\nContent-Disposition: form-data; name=\"user[name]\"\r\n\r\nAda\r\n--b--\r\n"
	for _, c := range []struct{ place, body string }{
		{"form:user[name]", "user%5Bname%5D=Ada"},
		{"form:user[name]", part},
		{`body:.users[0]["first name"]`, `{"users":[{"first name":"Ada"}]}`},
		{"body:Message.name", `{"Message":"{\"name\":\"Ada\"}"}`},
		{"body:message.data.name", `{"message":{"data":"eyJuYW1lIjoiQWRhIn0="}}`},
	} {
		place, err := ParsePlace(c.place)
		r := example(c.body)
		if err != nil || place.Get(r) != "Ada" || place.Set(r, "Bo") != nil || place.Get(r) != "Bo" {
			t.Errorf("%s is %q in %s (%v)", c.place, place.Get(r), r.Body, err)
		}
	}
}

func TestAFormsPlaceMayStillBeWrittenEscaped(t *testing.T) {
	place, _ := ParsePlace("form:user%5Bname%5D")
	if got := place.Get(example("user%5Bname%5D=Ada")); got != "Ada" {
		t.Errorf("got %q", got)
	}
}
