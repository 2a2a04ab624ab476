package sender

import (
	"cmp"
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// A chat message is one sentence. Anything longer is not worth the regular expressions.
const maxChat = 16 << 10

// chat is what Fizzy sends in place of JSON when the webhook's URL looks like a chat room's.
type chat struct {
	format   string
	sentence string // still HTML-escaped, which is what tells the title's quotes from the others
	url      string
	markup   string
}

const arrow = `↗\x{FE0E}?`

var (
	htmlLink  = regexp.MustCompile(`\s*<a\s[^>]*?href="([^"]*)"[^>]*>[^<]*</a>\s*$`)
	slackLink = regexp.MustCompile(`\s*(?:<(https?://[^|>]*)(?:\|[^>]*)?>|\(?(https?://\S+?)\)?\s*` + arrow + `|` +
		arrow + `\s*\(?(https?://\S+?)\)?|` + arrow + `)\s*$`)
)

func readChat(m *Message) (chat, bool) {
	c, link := chat{format: "Campfire", sentence: m.Payload.Text}, htmlLink
	switch m.Payload.Kind {
	case payload.JSON:
		c, link = chat{format: "Slack", sentence: m.text("text")}, slackLink
	case payload.Form:
		c = chat{format: "Basecamp", sentence: m.Payload.Field("content")}
	case payload.HTML:
	default:
		return chat{}, false
	}
	if c.sentence == "" || len(c.sentence) > maxChat {
		return chat{}, false
	}
	c.markup = c.sentence
	match := link.FindStringSubmatch(c.sentence)
	if match != nil {
		c.url = html.UnescapeString(cmp.Or(match[1:]...))
		c.sentence = strings.TrimSuffix(c.sentence, match[0])
	}
	c.sentence = strings.TrimSpace(c.sentence)
	if link == slackLink {
		c.markup = c.sentence + around(` <a href="`, html.EscapeString(c.url), `">Open in Fizzy</a>`)
	}
	return c, true
}

type phrase struct {
	action  string
	pattern *regexp.Regexp
}

// phrases builds the sentences around one pattern for the title. Each has the groups actor, people and title.
func phrases(title string) []phrase {
	var built []phrase
	for _, p := range [][2]string{
		{"card_auto_postponed", `()()T moved to "Not Now" due to inactivity`},
		{"card_sent_back_to_triage", `(.+?)() moved T back to "Maybe\?"`},
		{"card_closed", `(.+?)() moved T to "Done"`},
		{"card_postponed", `(.+?)() moved T to "Not Now"`},
		{"card_moved", `(.+?)() moved T to "[^"]*"`}, // a column or a board: the sentence does not say
		{"card_assigned", `(.+?)() will handle T`},
		{"card_assigned", `(.+?) assigned (.+?) to T`},
		{"card_unassigned", `(.+?) unassigned (.+?) from T`},
		{"card_published", `(.+?)() added T`},
		{"card_reopened", `(.+?)() reopened T`},
		{"comment_created", `(.+?)() commented on T`},
	} {
		built = append(built, phrase{p[0], regexp.MustCompile(`(?s)^` + strings.Replace(p[1], "T", title, 1) + `$`)})
	}
	return built
}

// Before 2026 the title was not quoted.
var quotedPhrases, barePhrases = phrases(`&quot;(.*)&quot;`), phrases(`(.+)`)

type reading struct{ action, actor, people, title string }

// read takes the phrase whose verb comes first, since a title can hold any words.
func (c chat) read() reading {
	for _, candidates := range [][]phrase{quotedPhrases, barePhrases} {
		var best reading
		for _, p := range candidates {
			match := p.pattern.FindStringSubmatch(c.sentence)
			if match != nil && (best.action == "" || len(match[1]) < len(best.actor)) {
				best = reading{p.action, match[1], match[2], match[3]}
			}
		}
		if best.action != "" {
			plain := html.UnescapeString
			return reading{best.action, plain(best.actor), plain(best.people), plain(best.title)}
		}
	}
	return reading{}
}

func (c chat) event(memory Memory) delivery.Event {
	var e delivery.Event
	r := c.read()
	e.Action, e.Actor, e.Title = r.action, r.actor, r.title
	e.Summary, e.URL = visibleText(c.sentence), c.url
	identifyCard(&e, c.url, "")
	recallCard(&e, memory)
	return e
}

var nameSeparator = regexp.MustCompile(`,? and |, `)

// ChatPeople lists the people that a Fizzy chat message names. Unlike JSON, it has no fields to find them by.
func (m *Message) ChatPeople() []string {
	c, ok := readChat(m)
	if !ok || m.Sender.Name != Fizzy {
		return nil
	}
	var people []string
	r := c.read()
	for _, name := range append(nameSeparator.Split(r.people, -1), r.actor) {
		if name != "" {
			people = append(people, name)
		}
	}
	return people
}
