package check

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
)

// fizzyReads is how much of an answer Fizzy reads, once it is unpacked.
const fizzyReads = 100 << 10

var (
	emailAddress = regexp.MustCompile(`"email_address":"[^"]*"`)
	cardNumber   = regexp.MustCompile(`/cards/\d+`)
)

// addFizzyPayloads adds what a real Fizzy sends, but a developer's own board seldom does.
func (b *prober) addFizzyPayloads(samples []*sender.Message) {
	sample := func(action string) *sender.Message {
		hasAction := func(m *sender.Message) bool { return m.Describe(nil).Action == action }
		return samples[max(0, slices.IndexFunc(samples, hasAction))]
	}
	card, comment := sample("card_triaged"), sample("comment_created")
	// Handlers do most of their work for a new card, so what any card can hold is tried on one too.
	published := with(sample("card_published"), "eventable.description", `""`, "eventable.description_html", `""`)
	saying := func(text string) *sender.Message {
		return with(comment, "eventable.body", fmt.Sprintf(`{"plain_text":"%s","html":"%[1]s"}`, text))
	}
	comment = saying("Ready for review")

	older := olderCard(card)
	b.add("accepts an older install's card", fixOlderCard,
		older, with(older, "eventable.column.color", `"var(--color-card-4)"`),
		with(olderCard(published), "eventable.column", "null"), olderCard(published),
		olderCard(sample("card_closed")), olderCard(sample("card_assigned")))
	b.add("accepts an older install's comment", fixOlderComment, olderComment(comment))
	b.add("accepts a null email address", fixNullAddress,
		withoutAddresses(published), withoutAddresses(card), withoutAddresses(comment))
	b.add("accepts an untitled card", fixUntitled,
		with(published, "eventable.title", `""`), with(published, "eventable.title", "null"))
	const emoji = "Ship it 🚀 👩🏽‍💻 🇳🇿 naïve 日本語"
	b.add("accepts emoji", fixEmoji, with(published, "eventable.title", `"`+emoji+`"`), saying(emoji))
	// Each copy is over a 64 KB text column, and the two are over the 100 KB that Express allows.
	b.add("accepts a long comment", fixLong, saying(strings.Repeat("The build log goes on. ", 3000)))
}

// with sets raw JSON at paths, given in pairs.
func with(m *sender.Message, pathsAndValues ...string) *sender.Message {
	document := string(m.Body)
	for pair := range slices.Chunk(pathsAndValues, 2) {
		document, _ = sjson.SetRaw(document, pair[0], pair[1]) // only an empty path fails
	}
	return edit.WithText(m, document)
}

// olderCard has the fields of late 2025.
func olderCard(m *sender.Message) *sender.Message {
	const fields = "eventable.{id,title,status,image_url,golden,last_active_at,created_at,url,board,column,creator}"
	return with(m, "eventable", gjson.GetBytes(m.Body, fields).Raw)
}

func olderComment(m *sender.Message) *sender.Message {
	comment := gjson.GetBytes(m.Body, "eventable")
	fields := comment.Get("{id,created_at,updated_at,body,creator,reactions_url,url}").Raw
	return with(m, "eventable", cardNumber.ReplaceAllLiteralString(fields, "/cards/"+comment.Get("card.id").Str))
}

func withoutAddresses(m *sender.Message) *sender.Message {
	return edit.WithText(m, emailAddress.ReplaceAllLiteralString(string(m.Body), `"email_address":null`))
}

// judgeSize looks only at answers that would otherwise count as a success.
func judgeSize(probes []*probe) Finding {
	largest := 0
	for _, p := range probes {
		for _, r := range p.results {
			if p.forged || !r.Result().OK() {
				continue
			}
			largest = max(largest, r.Size)
			if r.Whole != nil {
				unpacked := appanswer.Decompress(r.Whole.Header, r.Whole.Body, forward.LargestAnswer)
				largest = max(largest, len(unpacked))
			}
		}
	}
	name := "answers with at most " + strconv.Itoa(fizzyReads>>10) + " KB"
	f := Finding{Check: name, Grade: Pass, Got: "largest " + humanize.Comma(int64(largest)) + " bytes"}
	if largest > fizzyReads {
		f.Grade, f.Fix = Fail, fixWordy
	}
	return f
}
