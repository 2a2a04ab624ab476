package compare

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"
	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	// maxShownBytes is how much of one value is shown. The JSON has all of it.
	maxShownBytes = 300
	// contextBytes is how much is shown before the place where two long values part.
	contextBytes = 40
	hang         = 4
)

// Lines returns the result for reading: the differences, each marked +, - or ~,
// and then a summary. They fit width; a width of 0 or less never wraps.
func (r Result) Lines(width int) []styled.Line {
	var lines []styled.Line
	for _, d := range r.Differences {
		lines = append(lines, r.differenceLines(d, width)...)
	}
	return r.withSummary(lines, width)
}

// ScreenLines is like [Result.Lines], but ids and timestamps, which always differ, come last and dimmed.
func (r Result) ScreenLines(width int) []styled.Line {
	var lines, dimmed []styled.Line
	for _, d := range r.Differences {
		rows := r.differenceLines(d, width)
		if r.Method != ByValue || !d.isIDOrTime() {
			lines = append(lines, rows...)
			continue
		}
		for _, row := range rows {
			dimmed = append(dimmed, row.Restyle(func(styled.Style) styled.Style { return styled.Quiet }))
		}
	}
	if len(dimmed) > 0 {
		heading := "Only ids and timestamps differ:"
		if len(lines) > 0 {
			lines, heading = append(lines, nil), "Ids and timestamps:"
		}
		lines = slices.Concat(lines, styled.Line{styled.Quiet.Text(heading)}.Wrap(width), dimmed)
	}
	return r.withSummary(lines, width)
}

func (r Result) withSummary(lines []styled.Line, width int) []styled.Line {
	if len(lines) > 0 {
		lines = append(lines, nil)
	}
	lines = append(lines, styled.Line{styled.Strong.Text(r.Summary())}.Wrap(width)...)
	for _, note := range r.Notes {
		lines = append(lines, styled.Line{styled.Quiet.Text(note)}.Wrap(width)...)
	}
	if len(r.Nullable) > 0 {
		lines = append(lines, styled.Line{styled.Quiet.Text("Null on one side, so not counted:")}.Wrap(width)...)
	}
	for _, d := range r.Nullable {
		text := fmt.Sprintf("  %s  %s → %s", shorten(d.Path), r.text(d.Old), r.text(d.New))
		lines = slices.AppendSeq(lines, styled.Line{styled.Quiet.Text(text)}.Fold(width, hang))
	}
	return lines
}

// Summary counts the differences in one sentence.
func (r Result) Summary() string {
	switch {
	case len(r.Differences) == 0 && r.Truncated:
		return "Too large to compare whole. The part that was read has no differences."
	case r.Same && r.Method == ByShape:
		return "The same keys and types."
	case r.Same:
		return "No differences."
	case r.Truncated:
		return "At least " + english.Plural(len(r.Differences), "difference", "") + "; any others are not listed."
	}
	return english.Plural(len(r.Differences), "difference", "") + "."
}

func (r Result) differenceLines(d Difference, width int) []styled.Line {
	place := styled.Strong.Text(shorten(d.Path))
	if d.Line > 0 {
		place = styled.Strong.Text(fmt.Sprint("line ", d.Line))
	} else if d.Path == "" {
		place = styled.Strong.Text("body")
	}
	oldText, newText := excerpts(r.text(d.Old), r.text(d.New))
	before, after, gap := styled.Failure.Text(oldText), styled.Success.Text(newText), styled.Spaces(2)
	fold := func(spans ...styled.Span) []styled.Line { return slices.Collect(styled.Line(spans).Fold(width, hang)) }
	switch d.Kind {
	case Added:
		return fold(styled.Success.Text("+ "), place, gap, after)
	case Removed:
		return fold(styled.Failure.Text("- "), place, gap, before)
	}
	mark := styled.Warning.Text("~ ")
	if rows := fold(mark, place, gap, before, styled.Quiet.Text(" → "), after); len(rows) == 1 && r.Method != ByLine {
		return rows
	}
	removed, added := fold(styled.Failure.Text("  - "), before), fold(styled.Success.Text("  + "), after)
	return slices.Concat(fold(mark, place), removed, added)
}

// text returns a value as JSON on one line, and a type or a line without its quotes.
func (r Result) text(value JSON) string {
	if r.Method != ByValue {
		return gjson.Parse(string(value)).Str
	}
	return jsontext.Compact(string(value))
}

// excerpts shortens two texts so that the place where they part stays in view.
func excerpts(a, b string) (string, string) {
	same := commonPrefix(a, b)
	if max(len(a), len(b)) <= maxShownBytes || same <= 2*contextBytes {
		return shorten(a), shorten(b)
	}
	start := wording.RuneStart(a, same-contextBytes)
	return "…" + shorten(a[start:]), "…" + shorten(b[start:])
}

func shorten(text string) string { return wording.CutBytes(text, maxShownBytes) }
