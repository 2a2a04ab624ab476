package demo

import (
	"slices"
	"time"
)

const (
	ada, grace, alan, system = "Ada Lovelace", "Grace Hopper", "Alan Turing", "System"
	brand, webApp            = "Brand", "Web App"
	inProgress, review       = "In progress", "Review"
)

// card is a card's state as the story goes on.
type card struct {
	number            int
	title, board      string
	description       string // HTML
	tags, assignees   []string
	column            string
	created           string // JSON
	closed, postponed bool
}

// step is one event. with is the person, column, board or comment that the action needs.
type step struct {
	after  time.Duration
	action string
	card   *card
	by     string
	with   string
	mishap mishap
}

type mishap int

const (
	none mishap = iota
	sentAgain
	wrongSecret
	rewritten // by a relay that parses the JSON
)

func story() []step {
	logo := &card{number: 14, title: "Logo refresh", board: brand, tags: []string{"design"},
		description: "<p>The mark blurs below <strong>24 px</strong>. " +
			"Redraw it for small sizes &amp; dark backgrounds.</p>"}
	footer := &card{number: 21, title: "Checkout button hides behind the footer", board: webApp,
		tags:        []string{"bug", "safari"},
		description: "<p>On narrow screens only:</p><ol><li>Add three items</li><li>Rotate the phone</li></ol>"}
	mascot := &card{number: 9, title: "Find a mascot", board: brand}
	tone := &card{number: 11, title: "Tone of voice guide", board: brand, column: inProgress, assignees: []string{ada}}
	dark := &card{number: 17, title: "Dark mode for the dashboard", board: brand, tags: []string{"design"}}
	export := &card{number: 22, title: "Export invoices as CSV", board: webApp, tags: []string{"billing"}}
	japanese := &card{number: 23, title: "日本語の見出しが折り返されない", board: webApp, tags: []string{"bug", "i18n"}}

	const s = time.Second
	return []step{
		{0, "card_auto_postponed", mascot, system, "", none},
		{0, "card_published", logo, ada, "", none},
		{0, "card_assigned", logo, ada, grace, none},
		{0, "card_published", footer, alan, "", none},
		{0, "card_triaged", logo, grace, inProgress, none},
		{0, "card_board_changed", dark, ada, webApp, none},
		{0, "card_unassigned", tone, ada, ada, none},
		{0, "card_sent_back_to_triage", tone, ada, "", none},
		{0, "card_closed", footer, alan, "", none},
		{0, "card_closed", footer, alan, "", sentAgain},
		{0, "card_reopened", footer, grace, "", none},
		{0, "card_postponed", dark, alan, "", wrongSecret},
		{0, "card_postponed", tone, ada, "", none},
		{0, "card_triaged", logo, grace, review, none},
		{0, "comment_created", logo, grace, "", none},

		{6 * s, "card_assigned", footer, grace, alan, none},
		{4 * s, "card_triaged", footer, alan, inProgress, none},
		{6 * s, "comment_created", footer, alan,
			`<p>Found it: the footer is <code>position: fixed</code> with no room left for it.</p>` +
				`<pre data-language="css">main {<br>  padding-bottom: env(safe-area-inset-bottom);<br>}</pre>`, none},
		{7 * s, "card_published", export, ada, "", none},
		{5 * s, "comment_created", logo, ada,
			"<p>Lovely. <s>Two</s> one last thing: can the dot be <em>exactly</em> round?</p>", none},
		{8 * s, "card_assigned", export, ada, ada, none},
		{6 * s, "card_triaged", export, ada, inProgress, none},
		{9 * s, "comment_created", export, alan,
			"<p>Mind the separator: R&amp;D's spreadsheets want <code>;</code></p>", rewritten},
		{7 * s, "card_published", japanese, grace, "", none},
		{8 * s, "card_triaged", footer, alan, review, none},
		{9 * s, "comment_created", logo, grace, "<p>Round now. ✅</p>", none},
		{5 * s, "card_closed", logo, ada, "", none},
		{10 * s, "card_assigned", japanese, grace, grace, none},
		{9 * s, "card_triaged", japanese, grace, inProgress, none},
		{12 * s, "card_closed", footer, grace, "", none},
		{10 * s, "card_triaged", dark, alan, inProgress, none},
		{12 * s, "comment_created", japanese, grace, "<p>原因は <code>word-break</code> でした。今日中に直します。</p>", none},
		{11 * s, "card_unassigned", export, ada, ada, none},
		{9 * s, "card_assigned", export, ada, alan, none},
		{12 * s, "card_closed", japanese, grace, "", none},
	}
}

// apply changes the card as the step's action does.
func (st step) apply() {
	switch c := st.card; st.action {
	case "card_assigned":
		c.assignees = append(c.assignees, st.with)
	case "card_unassigned":
		c.assignees = slices.DeleteFunc(c.assignees, func(name string) bool { return name == st.with })
	case "card_triaged":
		c.column, c.postponed = st.with, false
	case "card_board_changed":
		c.board, c.column = st.with, ""
	case "card_closed", "card_reopened":
		c.closed = st.action == "card_closed"
	case "card_postponed", "card_auto_postponed", "card_sent_back_to_triage":
		c.column, c.postponed = "", st.action != "card_sent_back_to_triage"
	}
}
