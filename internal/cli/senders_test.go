package cli

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

var generatedPart = regexp.MustCompile(`(?s)<!-- generated: (\w+) -->\n.*?<!-- end -->`)

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + strings.ReplaceAll(text, "|", `\|`) + "`"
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
			place, tolerance := code(way.Place)+dagger(e, "signature"), way.Tolerance+dagger(e, "tolerance")
			rows = append(rows, []string{place, made, signs, tolerance})
		}
		return rows
	}},
	"fields": {"Recognised by | `action` | `id` | `board` | `actor`", func(e sender.Listing) [][]string {
		return [][]string{{
			code(e.Recognised) + dagger(e, "recognition"), code(e.Action) + dagger(e, "action"),
			code(e.ID) + dagger(e, "id"), code(e.Board), code(e.Actor),
		}}
	}},
	"payloads": {"Checked against real payloads", func(e sender.Listing) [][]string {
		return [][]string{{map[bool]string{true: "yes", false: "no"}[e.CheckedPayloads]}}
	}},
	"handshakes": {"Request | Answer", func(e sender.Listing) (rows [][]string) {
		for _, handshake := range e.Handshakes {
			request, answer, _ := strings.Cut(handshake, " → ")
			rows = append(rows, []string{code(request) + dagger(e, "handshake"), answer})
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
	const path = "../../docs/senders.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(page), "\r\n", "\n")
	testkit.Generated(t, path, generatedPart.ReplaceAllStringFunc(text, func(part string) string {
		name := generatedPart.FindStringSubmatch(part)[1]
		table := senderTables[name]
		var out strings.Builder
		rule := strings.Repeat("---|", strings.Count(table.heading, "|"))
		fmt.Fprintf(&out, "<!-- generated: %s -->\n| Sender | %s |\n|---|---|%s\n", name, table.heading, rule)
		for _, e := range sendersByName(sender.BuiltIn()) {
			for _, row := range table.rows(e) {
				if strings.Join(row, "") != "" {
					fmt.Fprintf(&out, "| `%s` | %s |\n", e.Name, strings.Join(row, " | "))
				}
			}
		}
		return out.String() + "<!-- end -->"
	}))
}
