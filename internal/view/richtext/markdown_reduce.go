package richtext

import (
	"cmp"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// glamourReader turns glamour's output into blocks. All of its text is escaped
// again on the way, so safety does not depend on what glamour did.
type glamourReader struct {
	inserts []stack
	style   styled.Style
}

func reduceGlamour(output string, inserts []stack) stack {
	r := glamourReader{inserts: inserts}
	var blocks stack
	// Of the empty lines in a row, the one in the fewest quotes is kept.
	var emptyLine styled.Line
	for line := range strings.SplitSeq(output, "\n") {
		before, text, _ := strings.Cut(line, textMark)
		text, tight := strings.CutPrefix(text, tightMark)
		margin := styled.Line{styled.Quiet.Text(r.spans(before).String())}
		body := r.body(text)
		if len(body) == 0 && strings.Trim(margin.String(), quoteBar) == "" {
			if emptyLine == nil || margin.Width() < emptyLine.Width() {
				emptyLine = margin
			}
			continue
		}
		if emptyLine != nil && !tight && len(blocks) > 0 {
			blocks = append(blocks, emptyRow(emptyLine))
		}
		blocks, emptyLine = append(blocks, indented{first: margin, rest: withoutBullet(margin), body: body}), nil
	}
	return blocks
}

// body returns what follows a line's margin.
func (r *glamourReader) body(text string) stack {
	inserts := r.inserts
	line := r.spans(text).TrimRight()
	if strings.TrimRight(text, " ") == insertMark {
		return inserts[0]
	}
	if len(line) == 0 {
		return nil
	}
	return stack{prose(line)}
}

func (r *glamourReader) spans(text string) styled.Line {
	var line styled.Line
	for text != "" {
		if sequence, found := strings.CutPrefix(text, "\x1b["); found {
			var parameters string
			parameters, text, _ = strings.Cut(sequence, "m")
			r.style = applySGR(r.style, parameters)
			continue
		}
		if rest, found := strings.CutPrefix(text, insertMark); found {
			line, text = append(line, r.nextInsert()...), rest
			continue
		}
		end := len(text)
		if next := strings.IndexAny(text[1:], "\x1b"+insertMark); next >= 0 {
			end = next + 1
		}
		line, text = append(line, r.style.Text(strings.ReplaceAll(text[:end], backslashMark, `\`))), text[end:]
	}
	return line
}

// nextInsert returns a link or an image on one line, in the emphasis around it.
func (r *glamourReader) nextInsert() styled.Line {
	var line styled.Line
	for i, row := range r.inserts[0].layout(room{}) {
		if i > 0 {
			line = append(line, styled.Spaces(1))
		}
		line = append(line, row...)
	}
	r.inserts = r.inserts[1:]
	return line.Restyle(func(style styled.Style) styled.Style {
		style.Color = cmp.Or(style.Color, r.style.Color)
		style.Bold = style.Bold || r.style.Bold
		style.Italic = style.Italic || r.style.Italic
		style.Strike = style.Strike || r.style.Strike
		return style
	})
}

// withoutBullet returns the margin for the further rows of a wrapped line.
func withoutBullet(margin styled.Line) styled.Line {
	return styled.Line{styled.Quiet.Text(strings.Map(func(r rune) rune {
		if strings.ContainsRune(quoteBar, r) {
			return r
		}
		return ' '
	}, margin.String()))}
}

// emptyRow is a row with only the bars of the quotes that it is in.
type emptyRow styled.Line

func (e emptyRow) layout(r room) []styled.Line {
	if _, fits := r.indent(styled.Line(e).Width()); !fits {
		return []styled.Line{nil}
	}
	return []styled.Line{styled.Line(e).TrimRight()}
}
