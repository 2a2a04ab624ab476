package provider

import (
	"cmp"
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

type github struct{}

func (github) profile() Profile {
	return Profile{
		Name: "github", Title: "GitHub", Timeout: 10 * time.Second,
		IDHeaders: []string{"X-GitHub-Delivery"}, ActionHeader: "X-GitHub-Event",
	}
}

func (github) detect(h http.Header) bool { return has(h, "X-Github-Event") }

func (github) scheme(http.Header) scheme {
	return scheme{header: "X-Hub-Signature-256", prefix: "sha256=", several: true}
}

func (github) describe(m *Message) delivery.Event {
	var e delivery.Event
	e.Action = joined(".", m.Header.Get("X-GitHub-Event"), m.text("action"))
	e.Board, e.Actor = m.text("repository.full_name"), m.text("sender.login")
	e.Title, e.Card = m.text("issue.title", "pull_request.title"), m.text("issue.number", "pull_request.number")
	e.URL = m.text("comment.html_url", "issue.html_url", "pull_request.html_url", "html_url", "repository.html_url")
	e.Subject = subjectOf("github", around(e.Board+"#", e.Card, ""))
	e.Text = m.text("comment.body")
	e.Summary = words(e.Action, around("on ", cmp.Or(words(around("#", e.Card, ""), e.Title), e.Board), ""), around("by ", e.Actor, ""))
	return e
}

func (github) overview(m *Message) Overview {
	o := scalarsOf(m.doc)
	o.section("Text", Markdown, m.text("comment.body", "review.body", "issue.body", "pull_request.body"))
	return o
}
