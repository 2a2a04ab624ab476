package pane

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/explorer"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// tree is the JSON explorer. It lasts as long as the pane, and so do its folds and its cursor.
type tree struct {
	*explorer.Explorer
	notes    []styled.Line // about the body, not wrapped
	heading  []styled.Line // the notes as they are drawn
	bookmark explorer.Bookmark
}

// show takes nil when other content is shown, so that a large body can be freed.
func (t *tree) show(doc *explorer.Document, notes []styled.Line) {
	t.notes = notes
	t.Show(doc)
}

func (t *tree) resize(size draw.Size) {
	t.heading = nil
	for _, note := range t.notes {
		t.heading = append(t.heading, draw.Indented(size.Width, note...)...)
	}
	t.heading = t.heading[:min(len(t.heading), size.Height/3)]
	t.Resize(size.Width-1, size.Height-len(t.heading))
}

func (t *tree) move(by int) {
	switch by {
	case -keymap.Farthest:
		t.Top()
	case keymap.Farthest:
		t.Bottom()
	case -1, 1:
		t.Move(by)
	default:
		t.MoveRows(by)
	}
}

// click folds only once the pane has the focus, as the first click is often just to give it that.
func (t *tree) click(row int, focused bool) {
	if wasThere := t.MoveToRow(row - len(t.heading)); wasThere && focused {
		t.Toggle()
	}
}

func (t *tree) finder(phrase string) func(context.Context) matches {
	doc := t.Document()
	return func(context.Context) matches { return matches{inTree: doc.Find(phrase)} }
}

func (t *tree) showMatches(found matches) { t.ShowMatches(found.inTree) }

func (t *tree) setBookmark() { t.bookmark = t.Bookmark() }

func (t *tree) returnToBookmark() { t.ReturnTo(t.bookmark) }

func (t *tree) view(focused bool) []styled.Line {
	return slices.Concat(t.heading, t.View(focused))
}

func (t *tree) progress() (percent int, scrolls bool) { return t.Progress(), true }

// foot has the cursor's path, and what enter would do there.
func (t *tree) foot(width int, focused bool) styled.Line {
	const rulesAndSpaces = 8
	var hint styled.Line
	switch {
	case width < 50:
	case !focused:
		hint = styled.Line{styled.Quiet.Text("enter to explore")}
	case t.IsDecoded():
		hint = styled.Line{styled.Quiet.Text("enter shows it as sent")}
	case t.CanDecode():
		hint = styled.Line{styled.Quiet.Text("enter decodes")}
	}
	if path := t.PathLine(width); path.Width()+hint.Width()+rulesAndSpaces <= width {
		return draw.Rule(width, path, hint)
	}
	return draw.Rule(width, t.PathLine(width-rulesAndSpaces), nil)
}

func (t *tree) copyValue() tea.Msg {
	const pathWidth = 60
	what, value := "the value of "+t.PathLine(pathWidth).String(), t.Value()
	if value == "" {
		return message.Info("That string is empty, so nothing was copied.")
	}
	return message.Copy{What: what, Data: []byte(value), Instead: "Press w to save the payload as a file."}
}

func (t *tree) copyPath() tea.Msg {
	text := t.Path().String()
	return message.Copy{What: "the path " + text, Data: []byte(text), Instead: "Select it under the pane instead."}
}

func (t *tree) filterByValue() tea.Msg {
	term, err := t.FilterTerm()
	if err != nil {
		return message.Error(err)
	}
	return message.FilterByValue{Term: term}
}
