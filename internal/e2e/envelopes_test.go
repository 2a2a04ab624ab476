//go:build unix

package e2e

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestOnlyAnOptionsThatIsAHandshakeIsListedAndNoneIsForwarded(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) {})
	m := h.start("--forward", app.URL)
	options := func(header string) delivery.Request {
		return delivery.Request{Method: http.MethodOptions, Path: "/", Header: http.Header{header: {"example.com"}}}
	}
	equal(t, "the consent to a browser", m.post(options("Origin")).Header.Get("WebHook-Allowed-Origin"), "")
	equal(t, "the consent", m.post(options("Webhook-Request-Origin")).Header.Get("WebHook-Allowed-Origin"), "*")
	m.deliver(testkit.Event{}.Request())
	equal(t, "the first forward", app.Await(t, 1)[0].Method, http.MethodPost)
	equal(t, "the deliveries", len(h.list()), 2)
}

func TestTwilioGetsNothingToTextBackByAnyRoute(t *testing.T) {
	m := newHome(t).monitor("--accept-all")
	signed := http.Header{"X-Twilio-Signature": {"AAAA"}}
	for _, method := range []string{http.MethodPost, http.MethodGet} {
		got := m.post(delivery.Request{Method: method, Path: "/?Body=Hi", Header: signed})
		equal(t, "the answer to a "+method, got.Header.Get("Content-Type")+" "+got.Body, "text/xml <Response/>")
	}
}

func TestAnAllowedSenderGetsItsOwnAnswer(t *testing.T) {
	m := newHome(t).monitor("--allow", "provider:twilio")
	signed := http.Header{"X-Twilio-Signature": {"AAAA"}}
	got := m.post(delivery.Request{Method: http.MethodPost, Path: "/", Header: signed})
	equal(t, "the answer", got.Body, "<Response/>")
}

func TestAConfirmationLinkIsShownAndNeverFollowed(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) {})
	m := h.start("--forward", app.URL+"/in")
	link := app.URL + "/confirm?Token=2336412f"
	m.deliver(delivery.Request{
		Method: http.MethodPost, Path: "/", Header: http.Header{"X-Amz-Sns-Message-Type": {"SubscriptionConfirmation"}},
		Body: []byte(`{"Type":"SubscriptionConfirmation","MessageId":"m-1","SubscribeURL":"` + link + `"}`),
	})
	h.run("show", "1").succeeds(link, "without fetching its keys")
	m.deliver(testkit.Event{}.Request())
	for _, r := range app.Await(t, 2) {
		if !strings.HasPrefix(r.Path, "/in") {
			t.Errorf("%s was asked for", r.Path)
		}
	}
}
