package gist_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/sender/gist"
)

// Every payload here is made up.

func hints(action string) gist.Hints { return gist.Hints{Action: action} }

func find(action, body string) gist.Gist { return hints(action).Find(gjson.Parse(body)) }

var titles = []struct{ why, action, body, want string }{
	{"a wrapper", "", `{"v":1,"retry":0,"current":{"id":4,"title":"Roof","status":"open"}}`, "Roof · open"},
	{"what was deleted", "", `{"current":null,"previous":{"name":"Roof"}}`, "Roof"},
	{"what the action names", "label.made", `{"repository":{"name":"site"},"label":{"name":"bug"}}`, "bug"},
	{"the longer of two", "issue_comment", `{"issue":{"title":"Roof"},"comment":{"body":"Done\nat last"}}`, "Done"},
	{"a thing, not its part", "ProjectUpdate", `{"data":{"id":1,"body":"On time","project":{"name":"P"}}}`, "On time"},
	{"context last", "", `{"sender":{"login":"ada"},"repository":{"name":"site"},"rule":{"name":"main"}}`, "main"},
	{"context for want of better", "star", `{"sender":{"login":"ada"},"repository":{"name":"site"}}`, "site"},
	{"the object over the envelope", "", `{"summary":"It was made","resource":{"name":"Plan"}}`, "Plan"},
	{"a name that is the action", "a.paid", `{"name":"a.paid","data":{"subject":"Roof"}}`, "Roof"},
	{"an envelope's subject", "a.paid", `{"type":"a.paid","subject":"a/7","data":{"name":"Roof"}}`, "a/7 · Roof"},
	{"a person", "", `{"properties":{"firstName":{"value":"Ada"},"last_name":{"value":"King"}}}`, "Ada King"},
	{"a translated name", "", `{"sys":{"id":"5K"},"fields":{"title":{"en-US":"Roof"}}}`, "Roof"},
	{"a form's nested field", "", `{"data[id]":"8a","data[email]":"ada@a.test"}`, "ada@a.test"},
	{"a borrowed name", "", `{"data":{"id":1,"status":"due","items":[{"price":{"name":"Seat"}}]}}`, "Seat · due"},
	{"a status that the action has", "order.paid", `{"name":"#7","status":"paid"}`, "#7"},
	{"a key's last word", "", `{"build_name":"lint","buildStatus":"failed"}`, "lint · failed"},
	{"a kind", "", `{"entry":[{"id":"9","changes":[{"value":{"id":"m1","type":"image"}}]}]}`, "image · m1"},
	{"JSON in a string", "", `{"Message":"{\"subject\":\"Roof\"}"}`, "Roof"},
	{"JSON in base64", "", `{"message":{"data":"eyJzdWJqZWN0IjoiUm9vZiJ9"}}`, "Roof"},
	{"a decimal amount", "", `{"currency":"eur","total":"9.50","reason":"late"}`, "9.50 EUR · late"},
	{"an amount in unknown units", "", `{"amount":{"value":950,"currency":"EUR"}}`, "value 950 (EUR)"},
	{"an amount in cents", "", `{"amount_cents":950,"currency":"EUR"}`, "9.50 EUR"},
	{"only an id", "", `{"order_id":7}`, "order_id 7"},
	{"nothing", "", `[1,2]`, ""},

	{"no unlisted key", "", `{"code":"482913","key":"hunter2","value":"hunter2","pin":4821}`, ""},
	{"nothing under a credential", "", `{"credentials":{"name":"hunter2"},"secret_name":"hunter2"}`, ""},
	{"nothing wrapped in a credential", "", `{"secret_name":{"value":"hunter2"},"secret[name]":"hunter2"}`, ""},
	{"no opaque text", "", `{"text":"9f8e7d6c5b4a39281706f5e4","message":"https://a.test/in/Zq9"}`, ""},
	{"no id that is a token", "", `{"id":"c4rt","token":"c4rt"}`, ""},
}

func TestTitles(t *testing.T) {
	for _, c := range titles {
		if got := find(c.action, c.body).Title; got != c.want {
			t.Errorf("%s: %q, want %q", c.why, got, c.want)
		}
	}
}

func TestMinorUnits(t *testing.T) {
	h := hints("")
	h.MinorUnits = true
	for sent, want := range map[string]string{
		"1099 usd": "10.99", "5 usd": "0.05", "-59 usd": "-0.59", "1099 jpy": "1099", "1099 kwd": "1.099",
		"900719925474099312 usd": "9007199254740993.12",
	} {
		amount, currency, _ := strings.Cut(sent, " ")
		got := h.Find(gjson.Parse(fmt.Sprintf(`{"amount":%s,"currency":%q}`, amount, currency))).Title
		if want += " " + strings.ToUpper(currency); got != want {
			t.Errorf("%s: %q, want %q", sent, got, want)
		}
	}
}

func TestFields(t *testing.T) {
	const body = `{"retry":0,"label":{"name":"bug"},"sender":{"login":"ada"},"issue":{"team_id":3,"draft":false,
		"url":"https://api.a.test/1","gone":null,"state":"open","tags":["a","b"],"user":{"login":"al"},
		"api_key":"hunter2","secrets":{"name":"hunter2"},"title":"Roof"}}`
	var got []string
	for _, field := range find("issue.labeled", body).Fields() {
		got = append(got, field.Name+"="+field.Value)
	}
	const want = "label=bug|title=Roof|state=open|draft=false|tags=a, b|api_key=[masked]|secrets=[masked]|" +
		"team_id=3|user=al"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

var changes = map[string]string{
	`{"data":{"object":{"name":"B","meta":{"n":2}},"previous_attributes":{"name":null,"meta":{"n":1}}}}`: "" +
		"[{name  B} {meta.n 1 2}]",
	`{"current":{"name":"B","n":1},"previous":{"name":"A","n":1}}`:                     "[{name A B}]",
	`{"current":null,"previous":{"name":"A"}}`:                                         "[]",
	`{"data":{"title":"B"},"changes":{"title":{"from":"A"}}}`:                          "[{title A B}]",
	`{"name":"N","changes":{"tags":{"previous":[{"title":"a"}],"current":[]}}}`:        "[{tags a }]",
	`{"name":"N","changes":{"size":[1,2]}}`:                                            "[{size 1 2}]",
	`{"name":"N","changelog":{"items":[{"field":"f","from":"1","fromString":"One"}]}}`: "[{f One }]",

	`{"name":"N","changes":{"password":{"old":"hunter2","new":"hunter3"}}}`:     "[{password [masked] [masked]}]",
	`{"current":{"name":"N","auth":{"k":"b"}},"previous":{"auth":{"k":"a"}}}`:   "[{auth.k [masked] [masked]}]",
	`{"name":"N","activity":{"from":"ada","to":"al"}}`:                          "[]",
	`{"changes":[{"value":{"calls":[{"from":"1","to":"2","status":"busy"}]}}]}`: "[]",
}

func TestChanges(t *testing.T) {
	for body, want := range changes {
		if got := fmt.Sprint(find("", body).Changes()); got != want {
			t.Errorf("%s: %s, want %s", body, got, want)
		}
	}
}

func TestActionAndEventID(t *testing.T) {
	for body, want := range map[string]string{
		`{"type":"thing","eventType":"a.made","id":"evt_1"}`: "a.made evt_1",
		`{"event":{"type":"a.made"},"id":"7"}`:               "a.made ",
		`{"meta":{"event_name":"a.made"},"eventId":7}`:       "a.made 7",
		`{"data":{"type":"thing","event_id":7}}`:             " ",
	} {
		doc := gjson.Parse(body)
		if got := hints("").FindAction(doc) + " " + hints("").FindEventID(doc); got != want {
			t.Errorf("%s: %q, want %q", body, got, want)
		}
	}
}

func TestWorkDoesNotGrowWithTheBody(t *testing.T) {
	for name, body := range map[string]func(n int) string{
		"wide": func(n int) string { return "{" + strings.Repeat(`"data":{"Total":"x","a_id":""},`, n) + `"z":1}` },
		"deep": func(n int) string { return strings.Repeat(`{"data":`, n) + "1" + strings.Repeat("}", n) },
	} {
		allocations := func(n int) float64 {
			doc := gjson.Parse(body(n))
			return testing.AllocsPerRun(1, func() { hints("data").Find(doc) })
		}
		if small, large := allocations(2000), allocations(8000); large > small*1.1 {
			t.Errorf("%s: %v allocations, and %v for a quarter of the body", name, large, small)
		}
	}
}

// FuzzGist checks that any payload is read without a panic, and that its title is one line.
func FuzzGist(f *testing.F) {
	for _, c := range titles {
		f.Add(c.action, c.body)
	}
	for body := range changes {
		f.Add("", body)
	}
	f.Fuzz(func(t *testing.T, action, body string) {
		g := find(action, body)
		g.Fields()
		g.Changes()
		if strings.Contains(g.Title, "\n") {
			t.Errorf("the title of %s is %q", body, g.Title)
		}
	})
}
