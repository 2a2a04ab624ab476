package feed

import (
	"context"
	"fmt"
	"html"
	"maps"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
)

// feedOnlyKeys are what an item of the feed has beyond the webhook's body.
var feedOnlyKeys = []string{"description", "particulars", "url", "eventable_type"}

// importer stores activities as deliveries.
type importer struct {
	client  *fizzyapi.Client
	account fizzyapi.Account
	history *history.Store
	routes  func(*delivery.Delivery) history.Routes

	arrivals arrivals
	names    map[string]string // of users, by id; empty for one that Fizzy was asked about and did not list
}

// await returns once history has the event or cannot be read, or ctx has ended.
func (i *importer) await(ctx context.Context, id string) {
	for {
		found, err := i.isKnown(ctx, id)
		if found || err != nil || !sleep(ctx, 100*time.Millisecond) {
			return
		}
	}
}

// store reports false for an event that history already has.
func (i *importer) store(ctx context.Context, a fizzyapi.Activity, since aftermath) (stored bool, err error) {
	d := &delivery.Delivery{Request: asWebhook(a)}
	d.ReceivedAt, d.Verdict, d.Particulars = time.Now(), delivery.Fetched, i.particulars(ctx, a)
	d.ChangedSince = isOutdated(a, since)
	i.describe(d)
	d.Sender, d.ID = sender.Fizzy, a.ID
	d.Withheld = i.routes == nil
	var routes history.Routes
	if i.routes != nil {
		routes = i.routes(d)
	}
	return i.history.AppendNew(d, routes)
}

// describe recovers from a panic over one event, which would otherwise end every run that catches up.
func (i *importer) describe(d *delivery.Delivery) {
	defer func() {
		if fault := recover(); fault != nil {
			d.Summary = fmt.Sprintf("Stored, but a fault in fizztap kept it from being described: %v", fault)
		}
	}()
	event := sender.BuiltIn().ReadStored(d).Describe(i.history.Before(math.MaxInt64))
	d.Labels, d.Description = event.Labels, event.Description
}

// asWebhook is the request that Fizzy would send for the event, less the signature.
func asWebhook(a fizzyapi.Activity) delivery.Request {
	body := a.JSON
	for _, key := range feedOnlyKeys {
		if without, err := sjson.DeleteBytes(body, key); err == nil {
			body = without
		}
	}
	return delivery.Request{Method: http.MethodPost, Path: "/", Body: body, Header: http.Header{
		"Content-Type":        {"application/json"},
		"User-Agent":          {"fizzy/1.0.0 Webhook"},
		"X-Webhook-Timestamp": {a.CreatedAt.Format(time.RFC3339)},
	}}
}

// particulars adds two keys to the feed's own: card_title for a comment, and assignee_names beside assignee_ids.
// A name that is not found is empty.
func (i *importer) particulars(ctx context.Context, a fizzyapi.Activity) string {
	particulars := gjson.GetBytes(a.JSON, "particulars")
	if !particulars.IsObject() {
		return "{}"
	}
	if title := commentedCard(a); title != "" {
		if titled, err := sjson.Set(particulars.Raw, "card_title", title); err == nil {
			return titled
		}
	}
	var names []string
	for _, id := range particulars.Get("assignee_ids").Array() {
		names = append(names, i.nameOf(ctx, id.Str, a))
	}
	if named, err := sjson.Set(particulars.Raw, "assignee_names", names); err == nil && names != nil {
		return named
	}
	return particulars.Raw
}

// commentedCard returns the title of a comment's card, which only the feed's HTML-escaped sentence has.
func commentedCard(a fizzyapi.Activity) string {
	if a.Action != sender.FizzyComment {
		return ""
	}
	_, title, _ := strings.Cut(gjson.GetBytes(a.JSON, "description").Str, " commented on &quot;")
	return html.UnescapeString(strings.TrimSuffix(title, "&quot;"))
}

// nameOf asks Fizzy only about a user whom the event does not name. A failure costs the name, never the event.
func (i *importer) nameOf(ctx context.Context, id string, a fizzyapi.Activity) string {
	assignees := gjson.GetBytes(a.JSON, "eventable.assignees").Array()
	for _, user := range append(assignees, gjson.GetBytes(a.JSON, "creator")) {
		if user.Get("id").Str == id {
			return user.Get("name").Str
		}
	}
	if _, asked := i.names[id]; !asked {
		listed, err := i.client.UserNames(ctx, i.account)
		if fizzyapi.Temporary(err) {
			return ""
		}
		if i.names == nil {
			i.names = map[string]string{}
		}
		i.names[id] = ""
		maps.Copy(i.names, listed)
	}
	return i.names[id]
}
