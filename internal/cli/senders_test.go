package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + strings.ReplaceAll(text, "|", `\|`) + "`"
}

// A word with a capital or one of these signs is a name from the request.
var nameInRequest = regexp.MustCompile(`[^\s,;]*[A-Z:*_.-][^\s,;]*`)

// withNamesAsCode marks the names in a phrase as code, and leaves its other words as words.
func withNamesAsCode(phrase string) string {
	return nameInRequest.ReplaceAllStringFunc(phrase, func(name string) string {
		if name == "JSON" || name == "HMAC" {
			return name
		}
		return code(name)
	})
}

// dagger marks a fact that rests on no primary source.
func dagger(e sender.Listing, facts ...string) string {
	if slices.ContainsFunc(facts, func(fact string) bool { return slices.Contains(e.Unconfirmed, fact) }) {
		return " †"
	}
	return ""
}

// senderTables gives each generated part's heading, and the rows that one sender adds to it.
var senderTables = map[string]struct {
	heading string
	rows    func(e sender.Listing) [][]string
}{
	"schemes": {"Signature in | Made with | Of | Time allowed", func(e sender.Listing) (rows [][]string) {
		if len(e.Schemes) == 0 || e.Name == sender.Generic {
			return [][]string{{"", senderInBrief(e), "", ""}}
		}
		for _, way := range e.Schemes {
			signs := code(way.Signs) + dagger(e, "time unit", "unescaping of the URL")
			if !way.CoversBody {
				signs = cmp.Or(signs, "nothing") + ": **not the body**"
			}
			made := strings.NewReplacer(`"`, "`").Replace(way.Algorithm)
			place := withNamesAsCode(way.Place) + dagger(e, "signature")
			tolerance := way.Tolerance + dagger(e, "tolerance")
			rows = append(rows, []string{place, made, signs, tolerance})
		}
		return rows
	}},
	"fields": {"Recognised by | `action` | `id` | `board` | `actor`", func(e sender.Listing) [][]string {
		return [][]string{{
			withNamesAsCode(e.Recognised) + dagger(e, "recognition"), withNamesAsCode(e.Action) + dagger(e, "action"),
			withNamesAsCode(e.ID) + dagger(e, "id"), withNamesAsCode(e.Board), withNamesAsCode(e.Actor),
		}}
	}},
	"variables": {"Variables", func(e sender.Listing) [][]string {
		return [][]string{{withNamesAsCode(strings.Join(sender.BuiltIn().Find(e.Name).Declared.Variables, ", "))}}
	}},
	"handshakes": {"Request | Answer", func(e sender.Listing) (rows [][]string) {
		for _, handshake := range e.Handshakes {
			request, answer, _ := strings.Cut(handshake, " → ")
			rows = append(rows, []string{withNamesAsCode(request) + dagger(e, "handshake"), withNamesAsCode(answer)})
		}
		return rows
	}},
	"retries": {"Waits for an answer | Tries again", func(e sender.Listing) [][]string {
		return [][]string{{e.Waits + dagger(e, "timeout"), e.Retries + dagger(e, "retries")}}
	}},
	"keys": {"Public test key", func(e sender.Listing) (rows [][]string) {
		for _, way := range e.Schemes {
			rows = append(rows, []string{code(way.TestKey)})
		}
		return rows
	}},
	"notes": {"Note", func(e sender.Listing) [][]string { return [][]string{{e.Note}} }},
}

func TestNoSenderIsListedWithAnExpression(t *testing.T) {
	expression := regexp.MustCompile(`[@#^$]|\*\.`)
	for _, e := range sendersByName(sender.BuiltIn()) {
		for _, fact := range senderFacts(e) {
			if expression.MatchString(fact[1]) {
				t.Errorf("%s's %s: %s", e.Name, fact[0], fact[1])
			}
		}
	}
}

func TestTheSendersPageIsCurrent(t *testing.T) {
	testkit.GeneratedParts(t, "../../docs/reference/senders.md", func(part string) string {
		if part == "payloads" {
			return checkedSenders()
		}
		table := senderTables[part]
		var out strings.Builder
		rule := strings.Repeat("---|", strings.Count(table.heading, "|"))
		fmt.Fprintf(&out, "| Sender | %s |\n|---|---|%s\n", table.heading, rule)
		for _, e := range sendersByName(sender.BuiltIn()) {
			for _, row := range table.rows(e) {
				if strings.Join(row, "") != "" {
					fmt.Fprintf(&out, "| `%s` | %s |\n", e.Name, strings.Join(row, " | "))
				}
			}
		}
		return out.String()
	})
}

// checkedSenders lists the senders whose rows were read for real payloads.
func checkedSenders() string {
	var names []string
	for _, e := range sendersByName(sender.BuiltIn()) {
		if e.CheckedPayloads {
			names = append(names, code(e.Name))
		}
	}
	return strings.Join(names, ", ") + "\n"
}
