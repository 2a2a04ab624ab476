package redact

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// Kind is a sort of value that is replaced.
type Kind int

// The kinds.
const (
	none Kind = iota
	Name
	Handle
	ID
	Email
	Phone
	Address
	Credential
	Birthday
	Account // a card's, a bank account's or a taxpayer's number
	kinds

	// someone is a field such as owner, until its value shows whether it is a name, a login or an id.
	someone
)

var kindNames = [kinds][2]string{
	Name: {"name", "names"}, Handle: {"login", "logins"}, ID: {"id", "ids"},
	Email: {"email address", "email addresses"}, Phone: {"phone number", "phone numbers"},
	Address: {"address field", "address fields"}, Credential: {"token", "tokens"},
	Birthday: {"birthday", "birthdays"}, Account: {"card, bank or tax number", "card, bank or tax numbers"},
}

// Report says what redaction did, and what it was unsure of.
type Report struct {
	Replaced  [kinds]int // how many times a value of each kind was replaced
	Leftovers []Leftover // the first few
	Unlisted  int        // how many more leftovers there are
}

// Leftover is something that was left as it is, but looks private.
type Leftover struct {
	File  string // set by whoever saved it
	Where string // a path in the body, or a header's name
	What  string
	Start string // its first few characters: enough to search for, and too few to give it away
}

const mostLeftovers = 10

func (r *Report) note(l Leftover) {
	isSame := func(o Leftover) bool { return o.File == l.File && o.Where == l.Where && o.What == l.What }
	switch {
	case slices.ContainsFunc(r.Leftovers, isSame):
	case len(r.Leftovers) < mostLeftovers:
		r.Leftovers = append(r.Leftovers, l)
	default:
		r.Unlisted++
	}
}

// Add adds the report of one file.
func (r *Report) Add(file string, other Report) {
	for kind, n := range other.Replaced {
		r.Replaced[kind] += n
	}
	for _, l := range other.Leftovers {
		l.File = file
		r.note(l)
	}
	r.Unlisted += other.Unlisted
}

// Summary says what was replaced, by kind and count.
func (r *Report) Summary() string {
	var counts []string
	for kind, n := range r.Replaced {
		if n > 0 {
			counts = append(counts, english.Plural(n, kindNames[kind][0], kindNames[kind][1]))
		}
	}
	if counts == nil {
		return "found nothing to replace"
	}
	return "replaced " + english.WordSeries(counts, "and")
}

// Lines has the summary, and then a line for each leftover.
func (r *Report) Lines() []string {
	lines := []string{"redaction " + r.Summary()}
	for _, l := range r.Leftovers {
		where := l.Where
		if l.File != "" {
			where += " in " + l.File
		}
		lines = append(lines, fmt.Sprintf("check %s: it still holds what looks like %s (%s)", where, l.What, l.Start))
	}
	if r.Unlisted > 0 {
		more := english.Plural(r.Unlisted, "more place is", "more places are")
		lines = append(lines, more+" like these: read the result before you commit it")
	}
	return lines
}

// Advice is one sentence about the leftovers, for where there is no room to list them.
func (r *Report) Advice() string {
	if len(r.Leftovers) == 0 {
		return "Read it before you commit it."
	}
	first, more := r.Leftovers[0], ""
	if n := len(r.Leftovers) - 1 + r.Unlisted; n > 0 {
		more = ", and " + english.Plural(n, "more place", "more places")
	}
	return fmt.Sprintf("Check %s, which holds what looks like %s%s.", first.Where, first.What, more)
}

// abbreviate keeps enough of a value to search for.
func abbreviate(value string) string {
	runes := []rune(strings.TrimSpace(value))
	return string(runes[:min(len(runes)/3, 6)]) + "…"
}
