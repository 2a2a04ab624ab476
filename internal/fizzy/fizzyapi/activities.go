package fizzyapi

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/tidwall/gjson"
)

// maxBoardFilter keeps a URL within what proxies accept.
const maxBoardFilter = 100

// Activity is one item of the activity feed. Its card and board are as they are now, not as they were.
type Activity struct {
	ID, Action string
	CreatedAt  time.Time // by Fizzy's clock
	BoardID    string
	CardID     string // also for a comment
	OldBoard   string // for a move between boards: the name that the card's last board had at the time
	JSON       []byte // the item's bytes, unchanged
}

// HasWebhook reports whether a webhook would carry the event.
func (a Activity) HasWebhook() bool { return slices.Contains(allActions, a.Action) }

// ActivityQuery names one page of the feed.
type ActivityQuery struct {
	Account Account
	// BoardIDs narrows the feed, unless there are too many to ask for. Empty means every board.
	BoardIDs []string
	Page     int    // from 1
	ETag     string // of the same page when it was last read
}

// ActivityPage is one page of the feed, newest first. Pages are cut by offset,
// so an event that arrives or vanishes between two calls shifts all older ones.
type ActivityPage struct {
	Items     []Activity
	More      bool // there may be older ones
	ETag      string
	Unchanged bool // the query's ETag still holds, and nothing else is set
}

// Activities reads one page. It never follows Fizzy's link to the next, which keeps only the last board.
func (c *Client) Activities(ctx context.Context, q ActivityQuery) (ActivityPage, error) {
	query := url.Values{}
	if len(q.BoardIDs) <= maxBoardFilter {
		query["board_ids[]"] = q.BoardIDs
	}
	if q.Page > 1 {
		query.Set("page", strconv.Itoa(q.Page))
	}
	address := c.base.JoinPath(q.Account.Slug, "activities")
	address.RawQuery = query.Encode()

	request := call{method: http.MethodGet, url: address, etag: q.ETag, isFeed: true}
	items, header, err := fetch[[]json.RawMessage](ctx, c, request)
	if q.ETag != "" && statusOf(err) == http.StatusNotModified {
		return ActivityPage{Unchanged: true}, nil
	}
	if err != nil {
		return ActivityPage{}, c.withoutToken(err)
	}
	// A page past the end is empty, and still has a link.
	hasNext := slices.ContainsFunc(header.Values("Link"), nextLink.MatchString)
	page := ActivityPage{More: len(items) > 0 && hasNext, ETag: header.Get("ETag")}
	for _, item := range items {
		activity, ok := c.parseActivity(item)
		if !ok {
			return ActivityPage{}, c.notFizzy("an activity without an id or a time")
		}
		page.Items = append(page.Items, activity)
	}
	return page, nil
}

func (c *Client) parseActivity(item []byte) (Activity, bool) {
	fields := gjson.GetManyBytes(item,
		"id", "action", "created_at", "board.id", "eventable.card.id", "eventable.id", "particulars.old_board")
	createdAt, err := time.Parse(time.RFC3339, fields[2].Str)
	a := Activity{
		ID: fields[0].Str, Action: fields[1].Str, CreatedAt: createdAt.UTC(), BoardID: fields[3].Str, JSON: item,
		CardID: cmp.Or(fields[4].Str, fields[5].Str), OldBoard: c.quote(fields[6].Str),
	}
	return a, err == nil && pathSegment.MatchString(a.ID)
}
