package filter

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

func withBody(body string) *delivery.Delivery {
	return &delivery.Delivery{Request: delivery.Request{Body: []byte(body)}}
}

func TestPaths(t *testing.T) {
	tooDeep := strings.Repeat("[", 300) + strings.Repeat("]", 300)
	for _, c := range []struct {
		query, body string
		want        bool
	}{
		{".tags", `{"tags":[]}`, true},
		{".tags", `{"tags":[null]}`, true},
		{".tags", `{"tags":null}`, false},
		{".tags=*", `{"tags":[]}`, false},
		{".tags=[]", `{"tags":[ ]}`, true},
		{".tags=[]", `{"tags":[1]}`, false},
		{".a.0=x", `{"a":{"0":"x"}}`, true},
		{`.a["0"]=x`, `{"a":["x"]}`, false},
		{`.["a.b"]=1`, `{"a":{"b":1}}`, false},
		{`.a="C:\new"`, `{"a":"C:\\new"}`, true},
		{`.a="x\u{a}y"`, `{"a":"x\ny"}`, true},
		{`.a="null"`, `{"a":"a null pointer"}`, false},
		{".a=1", `{"deep":` + tooDeep + `,"a":1}`, true},
	} {
		if q, err := Parse(c.query); err != nil || q.Match(withBody(c.body)) != c.want {
			t.Errorf("%s on %.40s is not %v (%v)", c.query, c.body, c.want, err)
		}
	}
}

var awkwardText = rapid.OneOf(
	rapid.String(),
	rapid.StringOf(rapid.SampledFrom([]rune("a0 .,*\"=[]{}\\ux\n\t\x00\u0301\ufffdİß"))),
	rapid.Map(rapid.StringN(1, 5, -1), func(s string) string { return strings.Repeat(s, 4000) }),
)

func quoteJSON(s string) string {
	quoted, _ := json.Marshal(s)
	return string(quoted)
}

// drawDocument returns a value, and tells visit of it and of each value inside it.
func drawDocument(t *rapid.T, path jsonpath.Path, visit func(jsonpath.Path, string)) (raw string) {
	defer func() { visit(path, raw) }()
	kind := rapid.IntRange(0, 3).Draw(t, "kind")
	switch {
	case len(path) > 0 && kind == 0 || len(path) > 3:
		return quoteJSON(awkwardText.Draw(t, "string"))
	case len(path) > 0 && kind == 1:
		scalars := []string{"0", "-1.50E+3", "12345678901234567890", "true", "null", `"\ud800"`}
		return rapid.SampledFrom(scalars).Draw(t, "scalar")
	}
	members := make([]string, rapid.IntRange(0, 3).Draw(t, "size"))
	for i := range members {
		step, label := jsonpath.Index(i), ""
		if kind%2 == 0 {
			step = jsonpath.Key(awkwardText.Draw(t, "key"))
			label = quoteJSON(step.Key) + " : "
		}
		members[i] = label + drawDocument(t, append(slices.Clip(path), step), visit)
	}
	if kind%2 == 0 {
		return "{ " + strings.Join(members, ",\n") + "}"
	}
	return "[" + strings.Join(members, ", ") + " ]"
}

func TestAnyValuesTermMatchesItsDocument(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var terms []string
		addTerm := func(path jsonpath.Path, raw string) { terms = append(terms, ValueTerm(path, raw)) }
		body := drawDocument(t, nil, addTerm)
		for _, term := range terms {
			q, err := Parse(term)
			if err != nil || len(q.terms) != 1 || !q.Match(withBody(body)) {
				t.Fatalf("%.200s does not match (%v)", term, err)
			}
			if strings.ContainsFunc(term, func(r rune) bool { return unicode.IsControl(r) || r == utf8.RuneError }) {
				t.Fatalf("%.200q would not survive a line editor", term)
			}
		}
	})
}

func TestAValuesTermMatchesNoLongerValue(t *testing.T) {
	for raw, other := range map[string]string{
		`"card"`: `"card_closed"`, `"a*"`: `"ab"`, `"a,b"`: `"a"`, `1`: `"a1"`, `14`: `140`, `null`: `"nullable"`,
		`""`: `"a"`,
		`[]`: `[1]`, `{}`: `{"a":1}`, `"a\nb"`: `"a b"`, `"\\u{a}"`: `"\n"`, "\"éé\xff\"": "\"éé\xfe\"",
	} {
		q, err := Parse(ValueTerm(jsonpath.Path{jsonpath.Key("v")}, raw))
		if err != nil || !q.Match(withBody(`{"v":`+raw+`}`)) || q.Match(withBody(`{"v":`+other+`}`)) {
			t.Errorf("%s should match %s and not %s (%v)", q, raw, other, err)
		}
	}
}

func TestAValueTermReplacesTheOneForItsPath(t *testing.T) {
	q, _ := Parse(`.a.0=old -.a[0]=no board:web`)
	if got := q.WithValueTerm(`.a[0]="new"`); got != `-.a[0]=no board:web .a[0]="new"` {
		t.Error(got)
	}
}

func TestAPartIsNeverQuerySyntax(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		part := rapid.StringOfN(rapid.SampledFrom([]rune("a *\"\\,:-.\n\u00a0")), 1, 6, -1).Draw(t, "part")
		q, err := Parse(PartTerm("board", part))
		matches := func(board string) bool {
			return q.RowMatcher()(&delivery.Row{Labels: delivery.Labels{Board: board}})
		}
		if err != nil || !matches("x"+part+"y") || matches(string([]rune(part)[1:])) {
			t.Fatalf("%s (%v)", q, err)
		}
	})
}
