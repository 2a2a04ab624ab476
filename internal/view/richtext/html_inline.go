package richtext

import (
	"regexp"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// penColors are the nearest of our colours to the nine in Fizzy's editor.
var penColors = [...]styled.Color{
	styled.Yellow, styled.Tan, styled.Bad, styled.Pink, styled.Purple,
	styled.Blue, styled.Lime, styled.Tan, styled.Gray,
}

var penNumber = regexp.MustCompile(`--highlight-(?:bg-)?([1-9])\b`)

// markStyle reads the CSS of a mark element, which Fizzy uses both for a
// highlight and for text that is only coloured.
func markStyle(css string) (color styled.Color, highlighted bool) {
	color = styled.Yellow
	if pen := penNumber.FindStringSubmatch(css); pen != nil {
		color = penColors[pen[1][0]-'1']
	}
	return color, strings.Contains(css, "background") || !strings.Contains(css, "color")
}

// scriptable are the characters that every common font has raised and lowered.
const scriptable = "0123456789+-=()"

var scripts = map[atom.Atom]struct {
	characters []rune
	sign       string
}{
	atom.Sup: {[]rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"), "^"},
	atom.Sub: {[]rune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"), "_"},
}

// script writes a superscript or a subscript as x², or else as x^(n+1).
func (f *flow) script(n *html.Node, in format) {
	script, text := scripts[n.DataAtom], foldedText(n)
	onlyText := n.FirstChild != nil && n.FirstChild == n.LastChild && n.FirstChild.Type == html.TextNode
	switch {
	case onlyText && strings.Trim(text, scriptable) == "":
		f.text(strings.Map(func(r rune) rune {
			if i := strings.IndexRune(scriptable, r); i >= 0 {
				return script.characters[i]
			}
			return r
		}, n.FirstChild.Data), in)
	case text == "" || len(f.line) == 0 || f.space != nil:
		f.children(n, in) // with nothing to attach to, it is only small print
	default:
		f.write(script.sign+"(", in.aside())
		f.children(n, in)
		f.write(")", in.aside())
	}
}
