package rawtext

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/wording"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Text shows text as it was sent, folded to width. Here and in every other view, a width of 0 or less never folds.
func Text(text string, width int) Chunks {
	write := func(p *page, lines string, _ int) { p.writeLines(styled.Normal, lines) }
	return format{cut: cutLines(width), write: write}.chunks(text, width)
}

// cutLines takes as many lines for a record as make a chunk.
func cutLines(width int) func(text string) (size, deeper int) {
	return func(text string) (int, int) { return chunkEnd(text, width), 0 }
}

// chunkEnd returns the size of text's first chunk. That ends with a line,
// unless the line is so long that it is folded anyway.
func chunkEnd(text string, width int) int {
	if len(text) <= 2*chunkBytes {
		return len(text)
	}
	if end := strings.LastIndexByte(text[:chunkBytes], '\n'); end >= 0 {
		return end + 1
	}
	if width <= 0 {
		line, _, _ := strings.Cut(text, "\n")
		return min(len(line)+1, len(text))
	}
	if end := strings.IndexByte(text[:2*chunkBytes], '\n'); end >= 0 {
		return end + 1
	}
	// A multiple of the width leaves no short row in text without spaces, such as Base64.
	end := chunkBytes - chunkBytes%min(width, chunkBytes)
	if space := strings.LastIndexByte(text[:end], ' '); space >= 0 && end-space < width {
		return space + 1
	}
	return wording.RuneStart(text, end)
}

// Hex shows body as offsets, bytes and characters, with as many bytes in
// a row as fit the width, up to 16.
func Hex(body []byte, width int) Chunks {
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
