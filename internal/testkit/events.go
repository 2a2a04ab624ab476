package testkit

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Secret is what tests have Fizzy sign with.
const Secret = "Vq7rT2mXw9LpZ4cKd8NhB3sY"

const (
	account = "https://fizzy.example.test/5550123"
	moment  = "2026-03-02T09:15:04.278Z"
)

var eventCount atomic.Int64

// Event is a made-up Fizzy event in today's shape. It is written and signed
// without the code under test. Fields left empty get a default.
type Event struct {
	Action, ID, Board, By string
	Number                int
	Title, Column         string
	Tags, Assignees       []string
	Closed                bool
	HTML                  string // a comment's body, or a card's description

	// These are set by Fizzy.Happen.
	at, activeAt, boardID string
	postponed             bool
}

// Body returns the event's JSON.
func (e Event) Body() []byte {
	e.Action, e.Board, e.By = cmp.Or(e.Action, "card_closed"), cmp.Or(e.Board, "Brand"), cmp.Or(e.By, "Ada Lovelace")
	e.Number, e.Title = cmp.Or(e.Number, 14), cmp.Or(e.Title, "Logo refresh")
	if e.ID == "" {
		e.ID = fmt.Sprintf("03gevent%017d", eventCount.Add(1))
	}
	e.at, e.boardID = cmp.Or(e.at, moment), cmp.Or(e.boardID, IDFor(e.Board))
	card, id := fmt.Sprintf("%s/cards/%d", account, e.Number), fmt.Sprintf("03gcard%018d", e.Number)
	var item string
	if e.Action == "comment_created" {
		item = fmt.Sprintf(`{"id":"c%s","created_at":%q,"updated_at":%[2]q,`+
			`"body":{"plain_text":"","html":%s},"creator":%s,`+
			`"card":{"id":%q,"url":%q},"reactions_url":"%[6]s/comments/1/reactions","url":"%[6]s/comments/1"}`,
			"03gcomment", moment, quoted(e.HTML), person(e.By), id, card)
	} else {
		item = fmt.Sprintf(`{"id":%q,"number":%d,"title":%s,"status":"published","description":"",`+
			`"description_html":%s,"image_url":null,"has_attachments":false,"tags":%s,`+
			`"closed":%t,"postponed":%t,"golden":false,"last_active_at":%q,"created_at":%q,"url":%q,`+
			`"board":%s,%s"creator":%s,"assignees":%s,"has_more_assignees":false,`+
			`"comments_url":"%[10]s/comments","reactions_url":"%[10]s/reactions"}`,
			id, e.Number, quoted(e.Title), quoted(e.HTML), array(e.Tags, quoted), e.Closed, e.postponed,
			cmp.Or(e.activeAt, moment), moment, card,
			board(e.boardID, e.Board), column(e.Column), person("Ada Lovelace"), array(e.Assignees, person))
	}
	return fmt.Appendf(nil, `{"id":%s,"action":%s,"created_at":%q,"eventable":%s,"board":%s,"creator":%s}`,
		quoted(e.ID), quoted(e.Action), e.at, item, board(e.boardID, e.Board), person(e.By))
}

// Request returns the event as Fizzy sends it, signed with Secret.
func (e Event) Request() delivery.Request { return FromFizzy(e.Body(), Secret) }

// FromFizzy puts Fizzy's headers on any body.
func FromFizzy(body []byte, secret string) delivery.Request {
	return delivery.Request{Method: http.MethodPost, Path: "/", Body: body, Header: http.Header{
		"Content-Type": {"application/json"}, "User-Agent": {"fizzy/1.0.0 Webhook"},
		"X-Webhook-Signature": {HexMAC(secret, body)}, "X-Webhook-Timestamp": {"2026-03-02T09:15:04Z"},
	}}
}

// HexMAC is the HMAC-SHA256 of text.
func HexMAC(secret string, text []byte) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(text)
	return hex.EncodeToString(mac.Sum(nil))
}

func quoted(s string) string {
	encoded, _ := json.Marshal(s) // a string always encodes
	return string(encoded)
}

func array(items []string, encode func(string) string) string {
	encoded := make([]string, len(items))
	for i, item := range items {
		encoded[i] = encode(item)
	}
	return "[" + strings.Join(encoded, ",") + "]"
}

// IDFor is the id that events give a person, board or column.
func IDFor(name string) string { return "03g" + HexMAC("id", []byte(name))[:22] }

func person(name string) string {
	id := IDFor(name)
	return fmt.Sprintf(`{"id":%q,"name":%s,"role":"member","active":true,"email_address":"p%s@mail.test",`+
		`"created_at":%q,"url":"%s/users/%[1]s","avatar_url":"%[5]s/users/%[1]s/avatar"}`,
		id, quoted(name), id[3:9], moment, account)
}

func board(id, name string) string {
	return fmt.Sprintf(`{"id":%q,"name":%s,"all_access":true,"created_at":%q,`+
		`"auto_postpone_period_in_days":30,"url":"%s/boards/%[1]s","creator":%[5]s}`,
		id, quoted(name), moment, account, person("Ada Lovelace"))
}

func column(name string) string {
	if name == "" {
		return ""
	}
	return fmt.Sprintf(`"column":{"id":%q,"name":%s,"color":{"name":"Lime","value":"var(--color-card-4)"},`+
		`"created_at":%q,"cards_url":"%s/columns/%[1]s/cards"},`,
		IDFor(name), quoted(name), moment, account)
}
