package rawtext

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Text shows text as it was sent, folded to width. It returns at most maxLines
// rows, and whether more were left. A width or maxLines of 0 or less has no limit.
func Text(text string, width, maxLines int) (lines []styled.Line, cut bool) {
	p := page{width: width, maxLines: maxLines}
	p.writeLines(styled.Style{}, text)
	return p.finish()
}

// TextChunks is [Text] for a [Pager].
func TextChunks(text string, width int) Chunks {
	return splitLines(text, width, Text)
}

// HexChunks shows body as offsets, bytes and characters, with as many bytes in
// a row as fit the width, up to 16.
func HexChunks(body []byte, width int) Chunks {
	const rowsPerChunk = 256
	perRow := 16
	for width > 0 && perRow > 1 && hexRowWidth(perRow) > width {
		perRow /= 2
	}
	return func(yield func(Chunk) bool) {
		for start := 0; start < len(body); start += rowsPerChunk * perRow {
			end := min(start+rowsPerChunk*perRow, len(body))
			if !yield(func() []styled.Line { return hexRows(body[start:end], start, perRow, width) }) {
				return
			}
		}
	}
}

func hexRowWidth(perRow int) int {
	return len("00000000   ") + perRow*len("ff .")
}

// hexRows avoids fmt, since a pager builds every row once to count them.
func hexRows(data []byte, offset, perRow, width int) []styled.Line {
	p := page{width: width}
	for row := range slices.Chunk(data, perRow) {
		digits := bytes.Repeat([]byte(" "), perRow*len("ff ")+1)
		for i := range row {
			hex.Encode(digits[i*len("ff "):], row[i:i+1])
		}
		address := hex.EncodeToString(binary.BigEndian.AppendUint32(nil, uint32(offset)))
		characters := stringStyle.Text(printableBytes(row))
		p.line = styled.Line{styled.Quiet.Text(address + "  "), styled.Plain(string(digits)), characters}
		p.endLine()
		offset += perRow
	}
	return p.rows
}

func printableBytes(row []byte) string {
	var out strings.Builder
	out.Grow(len(row))
	for _, c := range row {
		if c < ' ' || c > '~' {
			c = '.'
		}
		out.WriteByte(c)
	}
	return out.String()
}

// FallbackNote says why something is shown as plain text.
func FallbackNote(reason error) styled.Line {
	return styled.Line{styled.Style{Color: styled.Warn}.Text("Shown as plain text: " + reason.Error() + ".")}
}
