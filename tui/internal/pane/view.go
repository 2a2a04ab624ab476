package pane

import (
	"fmt"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/compare"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/internal/view/rawtext"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// View draws the tabs in a rule, under it the open one, and then a rule that says where the reader is.
func (m *Model) View() []styled.Line {
	lines := []styled.Line{draw.Rule(m.size.Width, m.tabs(), m.position())}
	lines = append(lines, draw.Padded(m.reader.view(m.focused), m.size.Height)...)
	return append(lines, m.reader.foot(m.size.Width, m.focused))
}

func withMargin(lines []styled.Line) []styled.Line {
	for i, line := range lines {
		lines[i] = append(styled.Line{styled.Spaces(1)}, line...)
	}
	return lines
}

var comparisonTabs = map[compare.Method]string{compare.ByValue: "[Diff]", compare.ByShape: "[Shape]"}

// tabs has a span for the focus, one for each tab, and one for a comparison.
// The open tab has brackets as well as style, since there may be no style.
func (m *Model) tabs() styled.Line {
	line := styled.Line{{}}
	if m.focused {
		line[0] = styled.Heading.Text(draw.Cursor.String() + " ")
	}
	for _, tab := range detail.Tabs() {
		switch {
		case tab == m.wanted.tab && !m.comparing():
			line = append(line, styled.Heading.Text("["+tab.String()+"]"))
		case m.size.Width >= 56:
			line = append(line, styled.Quiet.Text(" "+tab.String()+" "))
		default:
			line = append(line, styled.Span{})
		}
	}
	return append(line, styled.Heading.Text(comparisonTabs[m.wanted.comparison.method]))
}

func (m *Model) tabAt(column int) (detail.Tab, bool) {
	const ruleStart = 2
	line := m.tabs()
	for i, tab := range detail.Tabs() {
		if at := column - ruleStart; at >= line[:i+1].Width() && at < line[:i+2].Width() {
			return tab, true
		}
	}
	return 0, false
}

// position says how far the reader has got, through the matches or through the text.
func (m *Model) position() styled.Line {
	if m.search.shown.phrase != "" {
		return styled.Line{m.matchCount()}
	}
	if percent, scrolls := m.reader.progress(); scrolls {
		return styled.Line{styled.Quiet.Text(fmt.Sprintf("%d%%", percent))}
	}
	return nil
}

func (m *Model) matchCount() styled.Span {
	current, total := m.reader.MatchCount()
	count := draw.Number(total)
	if total == rawtext.MaxMatches && !m.exploring() {
		count += "+"
	}
	switch {
	case total == 0:
		return styled.Warning.Text("no match")
	case current == 0:
		return styled.Accented.Text(count + " found")
	}
	return styled.Accented.Text("match " + draw.Number(current) + " of " + count)
}
