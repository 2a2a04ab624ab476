package fizzyapi

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
)

func TestBoardsAreFoundInEveryWayAndOnAnyPage(t *testing.T) {
	w := newWorld(t)
	for i := range 40 {
		w.AddBoard(w.acme, fmt.Sprint("Filler ", i))
	}
	w.AddBoard(w.acme, "Équipe")
	for _, c := range []struct{ given, want []string }{
		{[]string{" bRAND "}, []string{"Brand"}},
		{[]string{"éQUIPE"}, []string{"Équipe"}},
		{[]string{w.web.ID}, []string{"Web App"}},
		{[]string{w.web.URL + "/columns/7?view=list"}, []string{"Web App"}},
		{[]string{"web app", "Brand", w.web.URL}, []string{"Web App", "Brand"}},
	} {
		if got := w.connect(c.given...).chosenNames(); !slices.Equal(got, c.want) {
			t.Errorf("%q gave %q, want %q", c.given, got, c.want)
		}
	}
	for _, all := range []string{"all", "ALL"} {
		if got := w.connect("Brand", all).chosenNames(); len(got) != 43 {
			t.Errorf("%s gave %d boards", all, len(got))
		}
	}
	if w.count(http.MethodGet) != len(w.Calls()) {
		t.Error("choosing boards changed something")
	}
}

func TestUnknownOrAmbiguousBoardListsTheChoices(t *testing.T) {
	w := newWorld(t)
	twin := w.AddBoard(w.acme, "brand")
	_, err := newRegistrar(t.Context(), w.config("Brnad"))
	wantError(t, err, false, `no board "Brnad"`, "--register", `"Brand"`, `"Web App"`)
	_, err = newRegistrar(t.Context(), w.config("Brand"))
	wantError(t, err, false, "several boards", w.brand.ID, twin.ID)
}

func TestManyBoardsAreNotAllNamed(t *testing.T) {
	w := newWorld(t)
	for i := range 55 {
		w.AddBoard(w.acme, fmt.Sprint("Shelf ", i))
	}
	w.AddBoard(w.acme, "Hiring")
	_, err := newRegistrar(t.Context(), w.config("Hirnig"))
	wantError(t, err, false, `one of "Hiring"`, "and 48 more")
	if got := Summarize(w.connect("all").chosenNames()); got != "Brand, Web App and 56 more boards" {
		t.Errorf("got %q", got)
	}
}

func TestBoardsSayWhetherTheUserIsAnAdmin(t *testing.T) {
	w := newWorld(t)
	w.AddBoard(w.AddAccount("Side Project"), "Ideas")
	for token, admin := range map[string]bool{w.Token: true, w.MemberToken: false} {
		c := w.client(token)
		accounts, err := c.Accounts(t.Context())
		wantNoError(t, err)
		boards, err := c.Boards(t.Context(), accounts...)
		wantNoError(t, err)
		if len(boards) != 3 || boards[2].Account.Name != "Side Project" || boards[2].Account.Admin != admin {
			t.Errorf("got %+v, want admin %v", boards, admin)
		}
	}
}

func TestBoardsOfOneNameAreToldApart(t *testing.T) {
	w := newWorld(t)
	twin := w.AddBoard(w.acme, "Brand")
	want := []string{"Brand (" + w.brand.ID + ")", "Web App", "Brand (" + twin.ID + ")"}
	if got := w.connect("all").chosenNames(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAccountIsNeededOnlyAmongSeveral(t *testing.T) {
	w := newWorld(t)
	side := w.AddAccount("Side Project")
	ideas := w.AddBoard(side, "Ideas")
	w.AddAccount("Empty")
	connect := func(account string, boards ...string) (*Registrar, error) {
		config := w.config(boards...)
		config.Account = account
		return newRegistrar(t.Context(), config)
	}
	for account, board := range map[string]string{
		"side project": "all", side.Slug: "all", "/" + side.Slug: "all", side.ID: "all", "": ideas.URL,
	} {
		if r, err := connect(account, board); err != nil || !slices.Equal(r.chosenNames(), []string{"Ideas"}) {
			t.Errorf("account %q: %v", account, err)
		}
	}
	_, err := connect("", "Ideas")
	wantError(t, err, false, "several accounts", "--account", `"Acme"`, side.Slug)
	_, err = connect("Other", "Ideas")
	wantError(t, err, false, `no account "Other"`, `"Side Project"`)
	_, err = connect("Acme", ideas.URL)
	wantError(t, err, false, "one run serves one account")
	_, err = connect("", ideas.URL, w.brand.URL)
	wantError(t, err, false, "one run serves one account")
	_, err = connect("Empty", "all")
	wantError(t, err, false, "can open no board")
}

func TestBadSettingsAreRefusedBeforeAnyCall(t *testing.T) {
	w := newWorld(t)
	for _, c := range []struct {
		spoil func(*settings)
		want  string
	}{
		{func(c *settings) { c.Token = " " }, "set FIZZY_TOKEN"},
		{func(c *settings) { c.Token = "two\nlines" }, "copy it again"},
		{func(c *settings) { c.BaseURL = "127.0.0.1:3006" }, "FIZZY_API_URL"},
		{func(c *settings) { c.BaseURL = "http://ada:secret@" + w.URL[len("http://"):] }, "FIZZY_API_URL"},
		{func(c *settings) { c.Owner = "" }, "owner"},
		{func(c *settings) { c.Boards = nil }, "--register"},
		{func(c *settings) { c.Boards = []string{w.URL + "/7000001/cards/3"} }, "not a board's"},
		{func(c *settings) { c.Boards = []string{w.URL + "/7000001/public/boards/key"} }, "not a board's"},
	} {
		config := w.config("Brand")
		c.spoil(&config)
		_, err := newRegistrar(t.Context(), config)
		wantError(t, err, false, c.want)
	}
	if calls := w.Calls(); len(calls) > 0 {
		t.Errorf("calls: %v", calls)
	}
}

func TestSelfHostedBoardURLNeedsItsAPIURL(t *testing.T) {
	_, err := parseBoard("https://fizzy.example.test/1/boards/b1", true)
	wantError(t, err, false, "set FIZZY_API_URL=https://fizzy.example.test")
	if got, err := parseBoard(defaultBaseURL+"/1/boards/b1", true); got != (wantedBoard{slug: "1", text: "b1"}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestPastedSettingsAreTrimmed(t *testing.T) {
	w := newWorld(t)
	config := w.config("Brand")
	config.BaseURL, config.Token = w.URL+"/", w.Token+"\n"
	_, err := newRegistrar(t.Context(), config)
	wantNoError(t, err)
}
