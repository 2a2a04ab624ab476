package fizzy

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (w *withFizzy) follows(watched, registered string) {
	w.t.Helper()
	w.must(w.checkBoards(w.t.Context()))
	testkit.Until(w.t, "watching "+watched+" and registered on "+registered, func() bool {
		state := w.state()
		return strings.Join(state.Feed.Boards, ", ") == watched && strings.Join(state.Registered, ", ") == registered
	})
}

func TestABoardThatGoesAndComesBackIsNoticed(t *testing.T) {
	w := startWithFizzy(t, func(c *Config, api *testkit.Fizzy) { registered(c, api); c.Watch = c.Register })
	w.api.AddBoard(w.brand.Account, "Not asked for")
	w.follows("Brand", "Brand")
	w.api.SetAccess(w.brand, false)
	w.follows("", "")
	if alerts := w.state().Alerts; len(alerts) != 1 || !strings.Contains(alerts[0].Text, "Brand was deleted, or") {
		t.Errorf("got %+v", alerts)
	}
	w.api.SetAccess(w.brand, true)
	w.follows("Brand", "Brand")
	w.api.RenameBoard(w.brand, "Identity")
	w.follows("Identity", "Identity")
	if state, hooks := w.state(), w.api.Webhooks(); len(state.Alerts) > 0 || len(hooks) != 1 {
		t.Errorf("got %+v, %+v", state, hooks)
	}
}

func TestABoardThatAListSkipsIsNotGone(t *testing.T) {
	w := startWithFizzy(t, func(c *Config, api *testkit.Fizzy) { c.Token, c.Watch = api.Token, []string{"Brand"} })
	w.api.Fail(testkit.Failure{Path: "boards", Times: 1, Status: http.StatusOK, Body: "[]"})
	w.must(w.checkBoards(t.Context()))
	if state := w.state(); len(state.Alerts) > 0 {
		t.Errorf("got %+v", state)
	}
}

func TestAllTakesInNewBoards(t *testing.T) {
	w := startWithFizzy(t, func(c *Config, api *testkit.Fizzy) {
		registered(c, api)
		c.Watch, c.Register = []string{"all"}, []string{"ALL"}
	})
	w.follows("Brand", "Brand")
	launch := w.api.AddBoard(w.brand.Account, "Launch")
	w.api.Fail(testkit.Failure{Path: launch.ID, Status: http.StatusBadGateway, Times: 1})
	w.follows("Brand", "Brand")
	w.says("Cannot follow Launch")
	w.follows("Brand, Launch", "Brand, Launch")
	w.api.DeleteBoard(w.brand)
	w.follows("Launch", "Launch")
	w.says("Brand was deleted")
}

func TestALeftoversSecretIsKnownAndItIsGoneBeforeANewWebhookIsMade(t *testing.T) {
	w := startWithFizzy(t, registered)
	name := w.api.Webhooks()[0].Name
	w.Close()
	leftover := w.api.AddWebhook(w.api.AddBoard(w.brand.Account, "Registered last time"), name, "https://me.test")
	config := w.config
	config.Secrets = &secret.Keyring{}
	next, err := Connect(t.Context(), config)
	w.must(err)
	defer next.Close()
	if known := config.Secrets.All(); len(known) != 1 || known[0].Value != leftover.Secret {
		t.Errorf("before the start, the secrets are %v", known)
	}
	w.api.BeforeEachCall(func(r *http.Request) {
		if r.Method == http.MethodPost && len(w.api.Webhooks()) > 0 {
			t.Error("two webhooks would deliver side by side")
		}
	})
	w.must(next.Start(t.Context()))
}
