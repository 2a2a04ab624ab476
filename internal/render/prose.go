package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/charmbracelet/glamour"
	glamourstyle "github.com/charmbracelet/glamour/ansi"
	"github.com/muesli/termenv"
)

const (
	// maxMarkdownBytes bounds glamour's work on one document. Prose past it
	// keeps its text, layout and links, and loses only its emphasis.
	maxMarkdownBytes = 256 << 10
	// runSeparator cannot occur in escaped text. Its entity begins and ends with
	// punctuation, next to which Markdown's delimiters always take effect.
	runSeparator       = "\x1f"
	runSeparatorEntity = "&#31;"
	// Glamour paints with these indexes, which stand for our colours.
	headingIndex, codeIndex = "100", "101"
)

var glamourColors = map[string]Color{headingIndex: Violet, codeIndex: Tan}

var glamourStyles = glamourstyle.StyleConfig{
	Heading:       styleBlock(glamourstyle.StylePrimitive{Bold: new(true)}),
	H1:            styleBlock(glamourstyle.StylePrimitive{Color: new(headingIndex), Underline: new(true)}),
	H2:            styleBlock(glamourstyle.StylePrimitive{Color: new(headingIndex)}),
	H3:            styleBlock(glamourstyle.StylePrimitive{Color: new(headingIndex), Italic: new(true)}),
	Code:          styleBlock(glamourstyle.StylePrimitive{Color: new(codeIndex)}),
	Strong:        glamourstyle.StylePrimitive{Bold: new(true)},
	Emph:          glamourstyle.StylePrimitive{Italic: new(true)},
	Strikethrough: glamourstyle.StylePrimitive{CrossedOut: new(true)},
}

func styleBlock(style glamourstyle.StylePrimitive) glamourstyle.StyleBlock {
	return glamourstyle.StyleBlock{StylePrimitive: style}
}

// emphasis is the inline formatting that Markdown can express.
type emphasis struct{ bold, italic, strike, code bool }

// proseStyler has glamour style headings and emphasis, one line at a time.
// Wrapping, indents and links stay with us, because glamour gets them wrong.
type proseStyler struct {
	renderer *glamour.TermRenderer
	spent    int
}

func (p *proseStyler) style(runs []run) Line {
	styled := p.render(runs)
	line := make(Line, 0, len(runs))
	for i, r := range runs {
		span := r.style.Text(string(r.text))
		span.link = r.link
		// Glamour's output counts only where it left the author's text alone.
		if styled == nil || styled[i].String() != span.text {
			line = append(line, span)
			continue
		}
		for _, piece := range styled[i] {
			piece.link = r.link
			piece.style.Color = cmp.Or(r.style.Color, piece.style.Color)
			piece.style.Underline = piece.style.Underline || r.style.Underline
			piece.style.Reverse = r.style.Reverse
			line = append(line, piece)
		}
	}
	return line
}

// render returns each run as glamour styled it, or nil when it has no part to play.
func (p *proseStyler) render(runs []run) []Line {
	if p.spent > maxMarkdownBytes || !slices.ContainsFunc(runs, run.isEmphasised) {
		return nil
	}
	source := markdown(runs)
	if p.spent += len(source); p.spent > maxMarkdownBytes {
		return nil
	}
	output, err := p.glamour(source)
	parts := strings.Split(output, runSeparator)
	if err != nil || len(parts) != len(runs)+2 {
		return nil
	}
	var pen Style
	styled := make([]Line, len(parts))
	for i, part := range parts {
		styled[i] = pen.parseSGR(part)
	}
	return styled[1 : len(runs)+1]
}

func (p *proseStyler) glamour(source string) (string, error) {
	if p.renderer == nil {
		renderer, err := glamour.NewTermRenderer(
			glamour.WithStyles(glamourStyles),
			glamour.WithColorProfile(termenv.ANSI256),
			glamour.WithWordWrap(0),
		)
		if err != nil {
			return "", err
		}
		p.renderer = renderer
	}
	return p.renderer.Render(source)
}

func (r run) isEmphasised() bool {
	return r.heading > 0 || r.emphasis != emphasis{}
}

// markdown writes one line with a separator on both sides of every run.
func markdown(runs []run) string {
	var out strings.Builder
	if i := slices.IndexFunc(runs, func(r run) bool { return r.heading > 0 }); i >= 0 {
		out.WriteString(strings.Repeat("#", runs[i].heading) + " ")
	}
	out.WriteString(runSeparatorEntity)
	for _, r := range runs {
		out.WriteString(r.markdown() + runSeparatorEntity)
	}
	return out.String()
}

func (r run) markdown() string {
	text := Escape(string(r.text))
	// Glamour cannot strike out code, and being struck out matters more.
	if r.code && !r.strike {
		return "`" + asEntities(text) + "`"
	}
	// Outside code, glamour takes backslashes for escapes even after decoding entities.
	text = asEntities(strings.ReplaceAll(text, `\`, `\\`))
	if r.strike {
		text = "~~" + text + "~~"
	}
	if r.italic {
		text = "*" + text + "*"
	}
	if r.bold {
		text = "**" + text + "**"
	}
	return text
}

// asEntities hides every character that could mean something to Markdown.
func asEntities(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsSpace(r) || r <= unicode.MaxASCII && !isWordCharacter(r) {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
