package render

import (
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/internal/styled"
)

// Text shows text as it was sent, folded to width. It returns at most maxLines
// rows, and whether more were left. A width or maxLines of 0 or less has no limit.
func Text(text string, width, maxLines int) (lines []styled.Line, cut bool) {
	p := page{width: width, maxLines: maxLines}
	p.writeLines(styled.Style{}, text)
	return p.finish()
}

// Hex shows body as offsets, bytes and characters, with as many bytes in a row
// as fit the width, up to 16. Its limits are those of [Text].
func Hex(body []byte, width, maxLines int) (lines []styled.Line, cut bool) {
	perRow := 16
	for width > 0 && perRow > 1 && len("00000000   ")+perRow*len("ff .") > width {
		perRow /= 2
	}
	p := page{width: width, maxLines: maxLines}
	for offset := 0; offset < len(body) && !p.cut; offset += perRow {
		row := body[offset:min(offset+perRow, len(body))]
		p.write(muted, fmt.Sprintf("%08x  ", offset))
		p.write(styled.Style{}, fmt.Sprintf("%-*s ", perRow*len("ff "), fmt.Sprintf("% x", row)))
		p.write(stringStyle, printableBytes(row))
		p.endLine()
	}
	return p.finish()
}

func printableBytes(row []byte) string {
	var out strings.Builder
	for _, c := range row {
		if c < ' ' || c > '~' {
			c = '.'
		}
		out.WriteByte(c)
	}
	return out.String()
}
