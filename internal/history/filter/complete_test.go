package filter

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/delivery"
)

func seenSoFar() Seen {
	var rows []*delivery.Row
	for _, board := range []string{"Web App", "Brand", "Web App", "New web", "", `a*"b"`, "ΟΔΟΣ", "Brand 2"} {
		rows = append(rows, &delivery.Row{Labels: delivery.Labels{Board: board, Action: "card_closed"}})
	}
	return Seen{
		Rows: slices.Values(rows), Values: map[string][]string{"path": {"/hooks"}},
		JSON: `{"card":{"golden":false,"title":"Fix it","a.b c":1,` +
			`"people":[{"name":"Ada"},{"name":"Grace","nick":"G"}]},"x y":{"z":1}}`,
	}
}

// The bar marks the cursor, which is at the end where there is none.
func TestCompletions(t *testing.T) {
	for typed, want := range map[string][]string{
		"boa": {"board:"}, "logo -B": {"logo -board:", "logo -by:", "logo -body:"}, "zzz": nil, "nokey:": nil,
		`"boa`:    nil,
		"board:w": {`board:"Web App"`, `board:"New web"`}, `Board:"web a`: {`Board:"Web App"`},
		"board:οδος": {"board:ΟΔΟΣ"},
		"board:bra":  {`board:"Brand"`, `board:"Brand 2"`}, `board:"a\*`: {`board:"a\*\"b\""`},
		`board:"x,y",new`: {`board:"x,y","New web"`},
		"action:":         {"action:card_closed"}, "action:clo": {"action:card_closed"}, "is:dup": {"is:duplicate"},
		"sig:inv": {"sig:invalid"}, "path:": {"path:/hooks"},
		"é bo|ard:x": {"é board:|x", "é body:|x"}, "action:c|lo by:x": {"action:card_closed| by:x"},
		`board:"Web| A" x`: {`board:"Web App"| x`, `board:"New web"| x`},
		".":                {".card", `.["x y"]`}, ".CARD.t": {".CARD.title"},
		".card.a.": nil, `.card["a.b`: {`.card["a.b c"]`},
		`.["x`: {`.["x y"]`}, `.["x y"]`: {`.["x y"].z`},
		".card.people":     {".card.people.name", ".card.people.nick"},
		".card.people[0].": {".card.people[0].name"}, ".card.people[0]": nil,
		".card.gol|d=true": {".card.golden|=true"},
		".card.golden=t":   {".card.golden=true"}, ".card.title=": {`.card.title="Fix it"`},
		"-.card.people.name=g": {"-.card.people.name=Grace"},
	} {
		before, after, _ := strings.Cut(typed, "|")
		var got []string
		for _, c := range Complete(before+after, utf8.RuneCountInString(before), seenSoFar()) {
			text := []rune(c.Text)
			got = append(got, strings.TrimSuffix(string(text[:c.Cursor])+"|"+string(text[c.Cursor:]), "|"))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s completes to %q, want %q", typed, got, want)
		}
	}
}

func TestTabGoesOnFromAKeyAndThenCycles(t *testing.T) {
	var c Completer
	text, cursor := "boa", 3
	for _, want := range []string{"board:", `board:"Web App"`, `board:"Brand"`} {
		if text, cursor = c.Next(text, cursor, seenSoFar()); text != want {
			t.Fatalf("%s, want %s", text, want)
		}
	}
	text, cursor = c.Previous(text, cursor, seenSoFar())
	if choices, chosen := c.Choices(text, cursor); len(choices) != 6 || choices[chosen].Label != "Web App" {
		t.Errorf("choice %d of %v", chosen, choices)
	}
	if choices, _ := c.Choices(text+" ", cursor+1); choices != nil {
		t.Error("the choices outlast typing")
	}
}

func TestEveryFixedValueParses(t *testing.T) {
	for _, key := range KeyNames() {
		for _, c := range Complete(key+":", len(key)+1, Seen{}) {
			if _, err := Parse(c.Text); err != nil {
				t.Error(err)
			}
		}
	}
}

func FuzzComplete(f *testing.F) {
	f.Add(`-board:"a\",b .card["x`, 9)
	f.Add(`.[.card.people=a,"`, 20)
	f.Fuzz(func(t *testing.T, text string, cursor int) {
		for _, c := range Complete(text, cursor, seenSoFar()) {
			if c.Cursor > utf8.RuneCountInString(c.Text) {
				t.Fatalf("the cursor is outside %q", c.Text)
			}
		}
	})
}
