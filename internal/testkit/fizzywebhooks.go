package testkit

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Webhook is a webhook, with the URL that it delivers to.
type Webhook struct {
	ID      string   `json:"id"`
	Name    string   `json:"name"`
	URL     string   `json:"payload_url"`
	Secret  string   `json:"signing_secret"`
	Active  bool     `json:"active"`
	Actions []string `json:"subscribed_actions"`
	Board   Board    `json:"board"`
}

// Attempt is one entry of a webhook's delivery log. It has a Code or an Error, such as dns_lookup_failed.
type Attempt struct {
	EventID string
	Code    int
	Error   string
	Pending bool // not yet tried
}

// AddWebhook adds a webhook without a call, such as someone else's or a leftover.
func (f *Fizzy) AddWebhook(board Board, name, url string) Webhook {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.addWebhook(board, name, url, nil)
}

// Webhooks lists those on all boards, oldest first.
func (f *Fizzy) Webhooks() []Webhook {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.webhooks)
}

// DeliveriesOf returns the signed request that each active webhook on an event's board sends for it. The event comes
// from Happen or MoveCard. A test posts the requests, or drops them to lose a webhook.
func (f *Fizzy) DeliveriesOf(e Event) (requests []delivery.Request) {
	for _, hook := range f.Webhooks() {
		if hook.Active && hook.Board.ID == e.boardID {
			requests = append(requests, FromFizzy(e.Body(), hook.Secret))
		}
	}
	return requests
}

// Deactivate turns a webhook off, as Fizzy does after ten failures in a row.
func (f *Fizzy) Deactivate(hook Webhook) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.webhooks[f.indexOf(hook.ID)].Active = false
}

// RemoveWebhook deletes a webhook, as an admin can in the board's settings.
func (f *Fizzy) RemoveWebhook(hook Webhook) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.removeWebhook(hook.ID)
}

// LogAttempt adds to a webhook's delivery log.
func (f *Fizzy) LogAttempt(hook Webhook, attempt Attempt) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.attempts[hook.ID] = slices.Insert(f.attempts[hook.ID], 0, attempt)
}

func (f *Fizzy) addWebhook(board Board, name, url string, actions []string) Webhook {
	hook := Webhook{
		ID: f.newID(), Name: name, URL: url, Secret: rand.Text(), Active: true, Actions: actions, Board: board,
	}
	f.webhooks = append(f.webhooks, hook)
	return hook
}

func (f *Fizzy) removeWebhook(id string) {
	f.webhooks = slices.DeleteFunc(f.webhooks, func(h Webhook) bool { return h.ID == id })
}

func (f *Fizzy) indexOf(id string) int {
	return slices.IndexFunc(f.webhooks, func(h Webhook) bool { return h.ID == id })
}

func (f *Fizzy) onBoard(serve func(http.ResponseWriter, *http.Request, Board)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if tokenOf(r) == f.MemberToken {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		if board, found := f.boardOf(r); found {
			serve(w, r, board)
		} else {
			w.WriteHeader(http.StatusNotFound)
		}
	}
}

func (f *Fizzy) serveWebhooks(w http.ResponseWriter, r *http.Request, board Board) {
	writePage(w, r, f.webhooks, func(h Webhook) bool { return h.Board.is(board) })
}

func (f *Fizzy) serveCreate(w http.ResponseWriter, r *http.Request, board Board) {
	var body struct {
		Webhook struct {
			Name    string   `json:"name"`
			URL     string   `json:"url"`
			Actions []string `json:"subscribed_actions"`
		} `json:"webhook"`
	}
	switch hook := &body.Webhook; {
	case r.Header.Get("Content-Type") != "application/json" || json.NewDecoder(r.Body).Decode(&body) != nil:
		w.WriteHeader(http.StatusBadRequest)
	case !strings.HasPrefix(hook.URL, "http://") && !strings.HasPrefix(hook.URL, "https://"):
		writeJSON(w, http.StatusUnprocessableEntity, map[string][]string{"url": {"must use http or https"}})
	default:
		writeJSON(w, http.StatusCreated, f.addWebhook(board, hook.Name, hook.URL, hook.Actions))
	}
}

func (f *Fizzy) onWebhook(serve func(http.ResponseWriter, *http.Request, *Webhook)) http.HandlerFunc {
	return f.onBoard(func(w http.ResponseWriter, r *http.Request, board Board) {
		if i := f.indexOf(r.PathValue("id")); i >= 0 && f.webhooks[i].Board.is(board) {
			serve(w, r, &f.webhooks[i])
		} else {
			w.WriteHeader(http.StatusNotFound)
		}
	})
}

func (f *Fizzy) serveWebhook(w http.ResponseWriter, _ *http.Request, hook *Webhook) {
	writeJSON(w, http.StatusOK, hook)
}

func (f *Fizzy) serveActivation(w http.ResponseWriter, _ *http.Request, hook *Webhook) {
	hook.Active = true
	writeJSON(w, http.StatusCreated, hook)
}

func (f *Fizzy) serveDelete(w http.ResponseWriter, _ *http.Request, hook *Webhook) {
	f.removeWebhook(hook.ID)
	w.WriteHeader(http.StatusNoContent)
}

func (f *Fizzy) serveAttempts(w http.ResponseWriter, r *http.Request, hook *Webhook) {
	if f.tooOld {
		w.WriteHeader(http.StatusNotFound)
		return
	}
	var log []json.RawMessage
	for i, a := range f.attempts[hook.ID] {
		state, response := "completed", fmt.Sprintf(`{"code":%d,"error":null}`, a.Code)
		if a.Pending {
			state, response = "pending", "null"
		} else if a.Error != "" {
			response = fmt.Sprintf(`{"code":null,"error":%s}`, quoted(a.Error))
		}
		log = append(log, fmt.Appendf(nil, `{"id":"%sd%d","state":%q,"created_at":%q,"response":%s,"event":{"id":%s}}`,
			hook.ID, len(f.attempts[hook.ID])-i, state, moment, response, quoted(a.EventID)))
	}
	writePage(w, r, log, everything)
}
