package fizzyapi

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"time"
)

// createGrace is how long a creation may outlast its context. Cut off at once,
// it could take effect after Close has looked for it.
const createGrace = 2 * time.Second

var allActions = []string{
	"card_assigned", "card_auto_postponed", "card_board_changed", "card_closed",
	"card_postponed", "card_published", "card_reopened", "card_sent_back_to_triage",
	"card_triaged", "card_unassigned", "comment_created",
}

type webhook struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	URL    string `json:"payload_url"`
	Secret string `json:"signing_secret"`
	Active bool   `json:"active"`
}

// noWebhook has the form of an id, and is never one: Fizzy's ids begin with the time.
const noWebhook = "0000000000000000000000000"

// IsReadOnly finds out whether Fizzy would refuse the token a write, which no answer says,
// by asking it to delete a webhook that cannot exist.
func (c *Client) IsReadOnly(ctx context.Context, b Board) bool {
	_, _, err := c.send(ctx, call{method: http.MethodDelete, url: c.webhooksOf(b).JoinPath(noWebhook), board: b.Name})
	return Unauthorized(err)
}

func (c *Client) webhooksOf(b Board) *url.URL {
	return c.base.JoinPath(b.Account.Slug, "boards", b.ID, "webhooks")
}

// ownWebhooks lists the board's webhooks that bear exactly our name.
func (r *Registrar) ownWebhooks(ctx context.Context, b *board) ([]webhook, error) {
	hooks, err := fetchAll[webhook](ctx, r.client, b.webhooks, b.name)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(hooks, func(h webhook) bool { return h.Name != r.name }), nil
}

func (r *Registrar) create(ctx context.Context, b *board, url string) (webhook, error) {
	if err := ctx.Err(); err != nil {
		return webhook{}, r.client.unreachable(err)
	}
	type fields struct {
		Name    string   `json:"name"`
		URL     string   `json:"url"`
		Actions []string `json:"subscribed_actions"`
	}
	body, err := json.Marshal(map[string]fields{"webhook": {Name: r.name, URL: url, Actions: allActions}})
	if err != nil {
		return webhook{}, err
	}
	patient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(createGrace, cancel) })()

	post := call{method: http.MethodPost, url: b.webhooks, body: body, board: b.name}
	hook, _, err := fetch[webhook](patient, r.client, post)
	if err == nil && (!pathSegment.MatchString(hook.ID) || hook.Secret == "") {
		err = r.client.notFizzy("a webhook without a usable id and secret")
	}
	// Only a 4xx proves that nothing was made.
	if err != nil && statusOf(err)/100 != 4 {
		b.mayHaveStrays = true
	}
	hook.URL = url // as we spell it, however Fizzy does
	return hook, err
}

// remove deletes the webhooks and counts them. One that is already gone is no failure.
func (r *Registrar) remove(ctx context.Context, b *board, hooks []webhook) (removed int, err error) {
	for _, hook := range hooks {
		switch failure := r.delete(ctx, b, hook); {
		case failure == nil:
			removed++
		case statusOf(failure) != http.StatusNotFound:
			err = failure
		}
	}
	return removed, err
}

func (r *Registrar) delete(ctx context.Context, b *board, hook webhook) error {
	if !pathSegment.MatchString(hook.ID) {
		return r.client.notFizzy("a webhook with an unusable id")
	}
	_, _, err := r.client.send(ctx, call{method: http.MethodDelete, url: b.webhooks.JoinPath(hook.ID), board: b.name})
	return err
}
