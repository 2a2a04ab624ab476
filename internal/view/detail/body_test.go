package detail

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (b book) post(contentType, body string) View {
	header := http.Header{"Content-Type": {contentType}}
	return b.add(delivery.Unchecked, delivery.Request{Method: http.MethodPost, Header: header, Body: []byte(body)})
}

func TestMultipartListsItsParts(t *testing.T) {
	const formData, field = "multipart/form-data; boundary=x", "--x\r\nContent-Disposition: form-data; name="
	parts := field + "text\r\n\r\n" + strings.Repeat("Numbers\n", 50) + "\r\n" + field + "meta\r\n\r\n{\"a\":1}\r\n" +
		field + "upload; filename=q3.png\r\nContent-Type: image/png\r\n\r\n\x89PNG\x00\r\n"
	b := newBook(t)
	for _, tab := range []Tab{Overview, Raw} {
		b.shows(b.post(formData, parts+"--x--\r\n"), tab,
			"text Numbers", `meta { "a": 1 }`, "upload · file q3.png · image/png · 5 B", "!PNG", "!--x")
		b.shows(b.post(formData, parts), tab,
			"meta {", "ends before its closing boundary", "The whole body follows", "--x")
	}
}

func TestOtherBodiesAreReadable(t *testing.T) {
	b := newBook(t)
	for _, tab := range []Tab{Overview, Raw} {
		b.shows(b.post("text/xml", "<a><b>1</b></a>"), tab, "<a> <b>1</b> </a>")
		b.shows(b.post("", `[{"a":1},{"a":2}]`), tab, "An array of 2 events.")
		b.shows(b.post("", `[1]`), tab, "An array of 1 value that is not an object.")
		b.shows(b.post("", "{\"a\":1}\n{\"a\":2}\n{\"cut"), tab,
			"JSON lines with 2 events and 1 line that cannot be read.", "!not valid")
	}
	b.shows(b.post("", "{\"a\":1}\n{\"a\":2}\n"), Raw, `{ "a": 1 } { "a": 2 }`)
}

func TestALongAddressIsShortenedOnlyOnScreen(t *testing.T) {
	b, token := newBook(t), strings.Repeat("token", 40)
	for _, v := range []View{
		b.add(delivery.Verified, testkit.Event{
			Action: "comment_created", HTML: `<action-text-attachment filename="a.png" url="/` + token + `/a.png">`,
		}.Request()),
		b.post("", `{"file":"https://fizzy.example.test/`+token[:100]+`/a.png"}`),
	} {
		b.shows(v, Overview, token[:100]+"/a.png")
		v.Capped = true
		b.shows(v, Overview, "https://fizzy.example.test/…/a.png", "!token")
	}
}

func TestMarkdownIsDrawnAndSaysWhenItIsCut(t *testing.T) {
	b := newBook(t)
	comment := func(text string) View {
		body := `{"action":"created","issue":{"number":3},"comment":{"body":"` + text + `"}}`
		header := http.Header{"X-Github-Event": {"issue_comment"}}
		return b.add(delivery.Verified, delivery.Request{Header: header, Body: []byte(body)})
	}
	b.shows(comment(`- **really** broken`), Overview, "• really broken", "!Only the start")
	long := comment(strings.Repeat("Some **words** and more of them. ", 2500) + "the end")
	b.shows(long, Overview, "the end")
	long.Capped = true
	b.shows(long, Overview, "Only the start is shown", "open the Raw tab", "Some words", "!the end")
}

func TestAFetchedEventIsExplainedAndNeverCompared(t *testing.T) {
	b := newBook(t)
	b.add(delivery.Fetched, testkit.Event{Column: "Today"}.Request())
	b.shows(b.add(delivery.Verified, testkit.Event{Column: "Doing"}.Request()), Overview, "!Changed", "!activity feed")
	b.shows(b.add(delivery.Fetched, testkit.Event{Column: "Today"}.Request()), Overview,
		"↓ fetched", "Fizzy did not sign it", "when fetched", "!Changed")
	b.shows(b.add(delivery.Verified, testkit.Event{Column: "Review"}.Request()), Overview,
		"Changed since delivery 2 (inferred) column Doing → Review")
}

func TestWhatWasSaidComesBeforeTheFacts(t *testing.T) {
	b := newBook(t)
	comment := testkit.Event{Action: "comment_created", HTML: "<p>Ship it</p>"}
	b.shows(b.add(delivery.Verified, comment.Request()), Overview, "Comment Ship it", "!UTC Comment")
}
