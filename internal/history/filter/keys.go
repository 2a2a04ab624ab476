package filter

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/suggest"
)

// Key is one thing that a query can test. The help and the manual are made from this list.
type Key struct {
	Name, Meaning, Example string
	term                   func([]value) (term, error)
}

var keys = []Key{
	{"action", "what happened", "action:closed,reopened", label(actionOf)},
	{"board", "board, project or repository", `board:"Web App"`, label(boardOf)},
	{"provider", "the sender", "provider:fizzy", label(senderOf)},
	{"by", "who did it (== matches a whole value)", "-by==bot", label(actorOf)},
	{"card", "a card's whole number or code, or its title", "card:14", cardTerm},
	{"id", "the sender's id for the delivery", "id:03g7k2", described(idOf)},
	{"path", "the request's path and query", "path:/hooks", described(pathOf)},
	{"sig", "verified, unchecked, invalid, unsigned, stale, or fetched from Fizzy's feed", "sig:invalid", verdictTerm},
	{"since", "an age, a time today, or a date", "since:10m", sinceTerm},
	{"is", "failed, duplicate or undelivered", "is:duplicate", stateTerm},
	{"app", "any target's answer: a status, failed, wait or err", "app:failed", appTerm},
	{"to", "part of a forward's target", "to:4000", toTerm},
	{"body", "any text in the body", "body:golden", bodyTerm},
}

func actionOf(r *delivery.Row) string    { return r.Action }
func boardOf(r *delivery.Row) string     { return r.Board }
func senderOf(r *delivery.Row) string    { return r.Sender }
func actorOf(r *delivery.Row) string     { return r.Actor }
func idOf(d *delivery.Delivery) string   { return d.ID }
func pathOf(d *delivery.Delivery) string { return d.Path }

// Keys lists the keys.
func Keys() []Key { return slices.Clone(keys) }

// KeyNames lists the keys' names.
func KeyNames() []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.Name
	}
	return names
}

func label(of func(*delivery.Row) string) func([]value) (term, error) {
	return func(values []value) (term, error) { return term{label: of, patterns: compile(values)}, nil }
}

func described(of func(*delivery.Delivery) string) func([]value) (term, error) {
	return func(values []value) (term, error) {
		ps := compile(values)
		return term{depth: delivery.Described, deep: func(c *candidate) bool { return ps.match(of(c.Delivery)) }}, nil
	}
}

// cardTerm takes a number whole, because nobody who asks for card 1 means 14 too.
func cardTerm(values []value) (term, error) {
	titles, numbers := compile(values), compile(values).asWholes()
	for i := range numbers {
		numbers[i].pieces[0] = strings.TrimPrefix(numbers[i].pieces[0], "#")
	}
	return term{row: func(r *delivery.Row) bool {
		return r.Card != "" && numbers.match(r.Card) || titles.match(r.Title)
	}}, nil
}

func verdictNames() (names []string) {
	for _, v := range delivery.Verdicts() {
		names = append(names, string(v))
	}
	return names
}

func verdictTerm(values []value) (term, error) {
	chosen, err := choose("sig", values, verdictNames())
	if err != nil && compile(values).match("failed") {
		err = errors.New("failed is no verdict: write is:failed for every kind of failure")
	}
	return term{row: func(r *delivery.Row) bool { return slices.Contains(chosen, string(r.Verdict)) }}, err
}

var states = []string{"failed", "duplicate", "undelivered"}

// choose matches values against a fixed list, where one that matches nothing is a mistake.
func choose(key string, values []value, names []string) ([]string, error) {
	var chosen []string
	for i, p := range compile(values) {
		matched := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !p.match(name) })
		if len(matched) == 0 {
			return nil, fmt.Errorf("%s:%s matches nothing%s The choices are %s",
				key, values[i], suggest.Offer(key+":%s", suggest.Nearest(values[i].String(), names)),
				strings.Join(names, ", "))
		}
		chosen = append(chosen, matched...)
	}
	return chosen, nil
}

// freeWords matches the terms that have no key. Quotes make a phrase here, since nobody types a whole summary.
func freeWords(values []value) term {
	ps, whole := compile(values).asParts(), compile(values).asWholes()
	return term{depth: delivery.Described, deep: func(c *candidate) bool {
		// People type what a row shows, so an action's or a board's whole name counts too.
		return ps.match(c.Summary) || ps.match(c.Title) || ps.match(c.Text) ||
			whole.match(c.Action) || whole.match(c.Board)
	}}
}
