package richtext

import (
	"strconv"
	"strings"

	glamour "github.com/charmbracelet/glamour/ansi"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// firstColorCode is where our colours start among the 256 that glamour can
// write. It is only told their numbers, so the theme still decides their look.
const firstColorCode = 16

// glamourStyles makes Markdown look as HTML does.
func glamourStyles() glamour.StyleConfig {
	block := func(style styled.Style) glamour.StyleBlock {
		return glamour.StyleBlock{StylePrimitive: glamourStyle(style)}
	}
	heading := block(styled.Strong)
	heading.BlockSuffix = "\n"
	return glamour.StyleConfig{
		Heading:        heading,
		H1:             block(headingStyle(1)),
		H2:             block(headingStyle(2)),
		H3:             block(headingStyle(3)),
		BlockQuote:     glamour.StyleBlock{Indent: new(uint(1)), IndentToken: new(quoteBar)},
		List:           glamour.StyleList{LevelIndent: indentStep},
		DefinitionList: glamour.StyleBlock{Indent: new(uint(indentStep))},
		Item:           glamour.StylePrimitive{BlockPrefix: "• "},
		Enumeration:    glamour.StylePrimitive{BlockPrefix: ". "},
		Strong:         glamourStyle(styled.Strong),
		Emph:           glamourStyle(styled.Style{Italic: true}),
		Strikethrough:  glamourStyle(styled.Style{Strike: true}),
		Code:           block(styled.Style{Color: styled.Tan}),
	}
}

// glamourStyle leaves unset whatever style does not ask for, so that it is inherited.
func glamourStyle(style styled.Style) glamour.StylePrimitive {
	ifSet := func(set bool) *bool {
		if set {
			return &set
		}
		return nil
	}
	primitive := glamour.StylePrimitive{
		Bold: ifSet(style.Bold), Italic: ifSet(style.Italic),
		Underline: ifSet(style.Underline), CrossedOut: ifSet(style.Strike),
	}
	if style.Color != styled.Default {
		primitive.Color = new(strconv.Itoa(firstColorCode + int(style.Color)))
	}
	return primitive
}

// applySGR returns style as changed by the parameters of one of glamour's escape sequences.
func applySGR(style styled.Style, parameters string) styled.Style {
	for codes := strings.Split(parameters, ";"); len(codes) > 0; codes = codes[1:] {
		switch codes[0] {
		case "", "0":
			style = styled.Style{}
		case "1":
			style.Bold = true
		case "3":
			style.Italic = true
		case "4":
			style.Underline = true
		case "9":
			style.Strike = true
		case "38": // followed by 5 and the colour's number
			codes = codes[min(2, len(codes)-1):]
			if number, err := strconv.ParseUint(codes[0], 10, 8); err == nil && number >= firstColorCode {
				style.Color = styled.Color(number - firstColorCode)
			}
		}
	}
	return style
}
