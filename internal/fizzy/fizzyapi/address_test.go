package fizzyapi

import (
	"strings"
	"testing"
)

func TestAnAddressFromABrowserIsCutAtItsAccount(t *testing.T) {
	for path, want := range map[string][2]string{
		"":                                {"/", ""},
		"/1":                              {"/", "1"},
		"/7000002/":                       {"/", "7000002"},
		"/7000002/cards/12?a=b#comment_c": {"/", "7000002"},
		"/fizzy/7000002/boards/03f":       {"/fizzy", "7000002"},
		"/proxy/3006":                     {"/proxy/3006", ""},
	} {
		base, account, err := parseBaseURL("https://fizzy.test" + path)
		if err != nil || base.String() != "https://fizzy.test"+want[0] || account != want[1] {
			t.Errorf("%s gave %v, %q, %v", path, base, account, err)
		}
	}
}

func TestTheAddressChoosesTheAccountUnlessSomethingElseDoes(t *testing.T) {
	w := newWorld(t)
	ideas := w.AddBoard(w.AddAccount("Side Project"), "Ideas")
	c, err := NewClient(ideas.URL, w.Token)
	wantNoError(t, err)
	for want, s := range map[string]Selection{
		"Ideas":   {Boards: []string{"all"}},
		"Brand":   {Boards: []string{"brand"}, Account: "Acme"},
		"Web App": {Boards: []string{w.web.URL}},
	} {
		if got, err := c.Find(t.Context(), s); err != nil || Summarize(Names(got)) != want {
			t.Errorf("%+v gave %v, %v", s, got, err)
		}
	}
}

func FuzzBaseURL(f *testing.F) {
	f.Add("https://fizzy.test/fizzy/7000002/boards/03f?a=b#c")
	f.Fuzz(func(t *testing.T, text string) {
		base, _, err := parseBaseURL(text)
		if err != nil {
			return
		}
		named := base.Host == "app.fizzy.do" || strings.Contains(text, "%") || strings.Contains(text, base.Host)
		if !named || base.User != nil || base.RawQuery != "" || base.Fragment != "" {
			t.Errorf("%q gave %v", text, base)
		}
	})
}
