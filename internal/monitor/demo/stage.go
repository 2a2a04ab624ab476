package demo

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"github.com/tidwall/pretty"
	"github.com/tidwall/sjson"
	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
)

// stage turns steps into requests, by editing two of Fizzy's samples.
type stage struct {
	card, comment *sender.Message
	named         map[string]string // people and boards, as JSON
	last          delivery.Request
}

func newStage() (*stage, error) {
	s := &stage{named: map[string]string{}}
	for _, name := range fixtures.Samples() {
		if !strings.HasPrefix(name, "fizzy/c") {
			continue
		}
		m, err := send.Sample(sender.BuiltIn(), name)
		if err != nil {
			return nil, err
		}
		for _, part := range gjson.GetManyBytes(m.Body, "creator", "board", "eventable.column") {
			s.named[part.Get("name").Str] = part.Raw
		}
		switch name {
		case "fizzy/card_triaged":
			s.card = m
		case "fizzy/comment_created":
			s.comment = m
		}
	}
	return s, nil
}

func (s *stage) request(st step) (delivery.Request, error) {
	if st.mishap == sentAgain {
		return s.last, nil
	}
	if st.mishap == none {
		st.apply()
	}
	sample := s.card
	if st.action == "comment_created" {
		sample = s.comment
	}
	body, err := s.fillSample(sample, st)
	if err != nil {
		return delivery.Request{}, err
	}
	secret := sample.TestSecret()
	if st.mishap == wrongSecret {
		secret = "a secret from some other webhook"
	}
	s.last, err = edit.WithNewID(edit.WithText(sample, body)).SignAfresh(secret, time.Now())
	if st.mishap == rewritten {
		s.last.Body = bytes.TrimSpace(pretty.Pretty(s.last.Body))
	}
	return s.last, err
}

var tags = regexp.MustCompile(`<[^>]*>`)

// fillSample puts the step's card, people and words into a sample.
func (s *stage) fillSample(sample *sender.Message, st step) (body string, err error) {
	c, now := st.card, strconv.Quote(time.Now().UTC().Format("2006-01-02T15:04:05.000Z"))
	if c.created == "" {
		c.created = now
	}
	id := gjson.GetBytes(s.card.Body, "eventable.id").Str
	newID := fmt.Sprintf("%s%02d", id[:len(id)-2], c.number)
	body = strings.NewReplacer("/cards/14", fmt.Sprint("/cards/", c.number), id, newID).Replace(string(sample.Body))
	set := func(path, raw string) {
		if err == nil {
			body, err = sjson.SetRaw(body, path, raw)
		}
	}
	setProse := func(plainPath, htmlPath, markup string) {
		plain := html.UnescapeString(tags.ReplaceAllString(markup, " "))
		set(plainPath, jsontext.QuoteLikeRails(strings.Join(strings.Fields(plain), " ")))
		if markup != "" {
			set(htmlPath, jsontext.QuoteLikeRails("<div class=\"action-text-content\">\n  "+markup+"\n</div>\n"))
		}
	}
	set("action", jsontext.QuoteLikeRails(st.action))
	set("created_at", now)
	set("board", s.named[c.board])
	set("creator", s.named[st.by])
	if sample == s.comment {
		set("eventable.created_at", now)
		set("eventable.updated_at", now)
		set("eventable.creator", s.named[st.by])
		if st.with != "" {
			setProse("eventable.body.plain_text", "eventable.body.html", st.with)
		}
		return body, err
	}
	set("eventable.number", strconv.Itoa(c.number))
	set("eventable.title", jsontext.QuoteLikeRails(c.title))
	setProse("eventable.description", "eventable.description_html", c.description)
	set("eventable.tags", list(c.tags, jsontext.QuoteLikeRails))
	set("eventable.closed", strconv.FormatBool(c.closed))
	set("eventable.postponed", strconv.FormatBool(c.postponed))
	set("eventable.last_active_at", now)
	set("eventable.created_at", c.created)
	set("eventable.board", s.named[c.board])
	set("eventable.assignees", list(c.assignees, func(name string) string { return s.named[name] }))
	if c.column != "" {
		set("eventable.column", s.named[c.column])
	} else if err == nil {
		body, err = sjson.Delete(body, "eventable.column")
	}
	return body, err
}

func list(items []string, encode func(string) string) string {
	encoded := make([]string, len(items))
	for i, item := range items {
		encoded[i] = encode(item)
	}
	return "[" + strings.Join(encoded, ",") + "]"
}
