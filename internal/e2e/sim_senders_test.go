//go:build unix

package e2e

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

// simSender is a service that sends webhooks. Its payloads are made up.
type simSender struct {
	name    string
	secret  string    // "" for the one that --allow lets in
	actions [2]string // the second is what "action:closed" looks for, if the sender has such a one
	// write returns the unsigned request for some events. Only HubSpot is given more than one.
	write func(events []*simEvent) (http.Header, []byte)
	// signature is the value of signatureHeader.
	signature       func(secret string, body []byte, at int64) string
	signatureHeader string
}

var (
	simFizzy = &simSender{
		name: "fizzy", secret: "fizzys-secret-Kd83mQ", actions: [2]string{"card_published", "card_closed"},
		write: func(events []*simEvent) (http.Header, []byte) {
			r := events[0].inFizzy.Request()
			return r.Header, r.Body
		},
		signatureHeader: "X-Webhook-Signature",
		signature:       func(secret string, body []byte, _ int64) string { return testkit.HexMAC(secret, body) },
	}
	simStripe = &simSender{
		name: "stripe", secret: "whsec_stripesSecretT4vn9", actions: [2]string{"invoice.paid", "review.closed"},
		write: func(events []*simEvent) (http.Header, []byte) {
			e := events[0]
			return http.Header{}, fmt.Appendf(nil, `{"id":%q,"object":"event","type":%q}`, e.id, e.action)
		},
		signatureHeader: "Stripe-Signature",
		signature: func(secret string, body []byte, at int64) string {
			return fmt.Sprintf("t=%d,v1=%s", at, testkit.HexMAC(secret, fmt.Appendf(nil, "%d.%s", at, body)))
		},
	}
	simGitLab = &simSender{
		name: "gitlab", secret: "gitlabs-token-Zp61xW", actions: [2]string{"Push Hook", "Issue Hook"},
		write: func(events []*simEvent) (http.Header, []byte) {
			header := http.Header{"X-Gitlab-Event": {events[0].action}, "Idempotency-Key": {events[0].id}}
			return header, fmt.Appendf(nil, `{"id":%q}`, events[0].id)
		},
		signatureHeader: "X-Gitlab-Token",
		signature:       func(secret string, _ []byte, _ int64) string { return secret },
	}
	simHubSpot = &simSender{
		name: "hubspot", secret: "hubspots-secret-Bn27cR", actions: [2]string{"ticket.creation", "ticket.closed"},
		write: func(events []*simEvent) (http.Header, []byte) {
			var items []string
			for _, e := range events {
				items = append(items, fmt.Sprintf(`{"eventId":%s,"subscriptionType":%q}`, e.id, e.action))
			}
			return http.Header{"X-Hubspot-Signature-Version": {"v1"}}, []byte("[" + strings.Join(items, ",") + "]")
		},
		signatureHeader: "X-Hubspot-Signature",
		signature: func(secret string, body []byte, _ int64) string {
			return fmt.Sprintf("%x", sha256.Sum256(append([]byte(secret), body...)))
		},
	}
	simGitHub = &simSender{
		name: "github", actions: [2]string{"opened", "closed"},
		write: func(events []*simEvent) (http.Header, []byte) {
			header := http.Header{"X-Github-Event": {"issues"}, "X-Github-Delivery": {events[0].id}}
			return header, fmt.Appendf(nil, `{"id":%q,"action":%q}`, events[0].id, events[0].action)
		},
		signatureHeader: "X-Hub-Signature-256",
	}

	simSigners = []*simSender{simFizzy, simStripe, simGitLab, simHubSpot}
)

// postHeader numbers each post, so that an app can say which one it was given. A fetched event has none.
const postHeader = "X-Sim-Post"

func (w *world) newEvent(from *simSender) *simEvent {
	return w.remember(&simEvent{id: strconv.Itoa(1000 + len(w.events)), from: from, action: pick(w, from.actions[:])})
}

// newFizzyEvent takes an event that the stand-in has put in its feed.
func (w *world) newFizzyEvent(e testkit.Event, board int) *simEvent {
	followed := board < len(w.boards)-1
	w.note("%s %s of card %d on board %d", e.ID, e.Action, e.Number, board)
	return w.remember(&simEvent{id: e.ID, from: simFizzy, action: e.Action, inFizzy: e, followed: followed})
}

func (w *world) remember(e *simEvent) *simEvent {
	e.accounts = map[*simTarget]*simAccount{}
	for _, target := range w.targets {
		e.accounts[target] = &simAccount{}
	}
	w.events[e.id], w.recent = e, append(w.recent, e)
	return e
}

// sendWebhook sends events of one sender as that sender would.
func (w *world) sendWebhook(events ...*simEvent) {
	from := events[0].from
	switch {
	case from != simFizzy:
	case !events[0].followed:
		return
	case w.latest.registers:
		hooks := w.fizzy.Webhooks()
		equal(w, "the number of webhooks", len(hooks), len(w.boards)-1)
		if len(w.latest.leftovers) > 0 && w.oneIn(3) { // it was on its way when its webhook was removed
			hooks = w.latest.leftovers
		}
		for _, hook := range hooks {
			if strings.Contains(string(events[0].inFizzy.Body()), hook.Board.ID) {
				w.post(events, hook.Secret, false)
			}
		}
		return
	}
	w.post(events, from.secret, from == w.latest.mistyped && !w.latest.fixed)
}

// post signs and sends one request, and tells the model what came of it.
func (w *world) post(events []*simEvent, secret string, refused bool) {
	from := events[0].from
	header, body := from.write(events)
	if secret != "" {
		header.Set(from.signatureHeader, from.signature(secret, body, time.Now().Unix()))
	}
	header.Set("Content-Type", "application/json")
	header.Set(postHeader, strconv.Itoa(len(w.posts)))
	p := &simPost{events: events, body: body, refused: refused}
	w.posts = append(w.posts, p)

	request, err := http.NewRequest(http.MethodPost, "http://"+w.latest.address+"/", bytes.NewReader(body))
	w.must(err)
	request.Header, request.Close = header, true
	status, client := 0, http.Client{Timeout: testkit.Patience}
	if answer, err := client.Do(request); err == nil {
		status = answer.StatusCode
		answer.Body.Close()
	}
	w.note("post %d of %s: %d", len(w.posts)-1, describeEvents(events), status)
	w.checkAnswer(p, status)
}

func describeEvents(events []*simEvent) string {
	var each []string
	for _, e := range events {
		each = append(each, e.id+" "+e.action)
	}
	return events[0].from.name + " " + strings.Join(each, ", ")
}
