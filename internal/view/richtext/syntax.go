package richtext

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Lexers backtrack, so one document gets a budget. Code past it has no colour.
const (
	maxHighlightBytes = 64 << 10
	maxHighlightTime  = time.Second
)

// languages are the lexers that a payload may choose. Chroma has hundreds, and
// each is more code that hostile text could send into a loop.
var languages = strings.Fields(`bash c c++ cpp cs csharp css dart diff docker dockerfile elixir go golang
	graphql hcl html java javascript js json jsx kotlin lua makefile markdown md objc objective-c perl php
	powershell py python rb ruby rust scala scss sh shell sql swift terraform toml ts tsx typescript xml yaml yml zsh`)

// prismNames are the names that only Fizzy's highlighter uses.
var prismNames = map[string]string{"clike": "c", "markup": "html"}

func codeLanguage(pre *html.Node) string {
	inner := findTag(pre, atom.Code)
	name := cmp.Or(attr(pre, "data-language"), attr(pre, "lang"), attr(inner, "data-language"))
	for class := range strings.FieldsSeq(attr(pre, "class") + " " + attr(inner, "class")) {
		if language, found := strings.CutPrefix(class, "language-"); found {
			name = cmp.Or(name, language)
		}
	}
	name = strings.ToLower(name)
	return cmp.Or(prismNames[name], name)
}

// syntaxStyler colours the code blocks of one document.
type syntaxStyler struct {
	spentBytes int
	spentTime  time.Duration
}

func (s *syntaxStyler) style(source, language string) []styled.Line {
	lines := styled.Style{}.Lines(source)
	overBudget := s.spentBytes+len(source) > maxHighlightBytes || s.spentTime > maxHighlightTime
	if !slices.Contains(languages, language) || overBudget {
		return lines
	}
	started := time.Now()
	colors := lexColors(styled.Theme{}.Paint(lines...)+"\n", language, started.Add(maxHighlightTime-s.spentTime))
	s.spentBytes += len(source)
	s.spentTime += time.Since(started)
	for i, line := range lines {
		text := line.String()
		lines[i], colors = colorLine(text, colors), colors[len(text)+len("\n"):]
	}
	return lines
}

// lexColors returns the colour of each byte. Taking only colours from the
// lexer means that it cannot change the text.
func lexColors(source, language string, deadline time.Time) []styled.Color {
	colors := make([]styled.Color, len(source))
	lexer := lexers.Get(language)
	if lexer == nil {
		return colors
	}
	next, err := lexer.Tokenise(nil, source)
	if err != nil {
		return colors
	}
	offset := 0
	for token := next(); token != chroma.EOF; token = next() {
		if !strings.HasPrefix(source[offset:], token.Value) || time.Now().After(deadline) {
			break
		}
		color := tokenColor(token.Type)
		for range len(token.Value) {
			colors[offset] = color
			offset++
		}
	}
	return colors
}

func colorLine(text string, colors []styled.Color) styled.Line {
	var line styled.Line
	for start, end := 0, 0; start < len(text); start = end {
		for end < len(text) && colors[end] == colors[start] {
			size, _ := styled.FirstGrapheme(text[end:])
			end += size
		}
		line = append(line, styled.Style{Color: colors[start]}.Text(text[start:end]))
	}
	return line
}

// tokenColors is looked up by a token's type, then its subcategory, then its category.
var tokenColors = map[chroma.TokenType]styled.Color{
	chroma.Comment:           styled.Muted,
	chroma.CommentPreproc:    styled.Purple,
	chroma.Keyword:           styled.Purple,
	chroma.KeywordType:       styled.Aqua,
	chroma.KeywordConstant:   styled.Tan,
	chroma.LiteralString:     styled.Lime,
	chroma.LiteralNumber:     styled.Tan,
	chroma.NameFunction:      styled.Blue,
	chroma.NameTag:           styled.Blue,
	chroma.NameBuiltin:       styled.Aqua,
	chroma.NameClass:         styled.Yellow,
	chroma.NameConstant:      styled.Yellow,
	chroma.NameAttribute:     styled.Aqua,
	chroma.NameVariable:      styled.Pink,
	chroma.GenericInserted:   styled.Good,
	chroma.GenericDeleted:    styled.Bad,
	chroma.GenericHeading:    styled.Blue,
	chroma.GenericSubheading: styled.Blue,
}

func tokenColor(t chroma.TokenType) styled.Color {
	return cmp.Or(tokenColors[t], tokenColors[t.SubCategory()], tokenColors[t.Category()])
}
