package rawtext

import (
	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	// chunkBytes is about how much of a body is laid out at once.
	chunkBytes = 8 << 10
	// maxRecordBytes is the largest record that is laid out in its format, as that is done in one go.
	maxRecordBytes = 256 << 10
)

// format shows a text as a series of records, each of which starts a line: a form's fields, or XML's tags.
type format struct {
	// cut returns the size of text's first record, and 1 if that opens a level of nesting or -1 if it closes one.
	cut   func(text string) (size, deeper int)
	write func(p *page, record string, depth int)
	// plain, if it is set, gives the text to show for a record that is too large.
	plain func(record string) string
}

// chunks groups the records of text.
func (f format) chunks(text string, width int) Chunks {
	chunk := func(records string, depth int) Chunk {
		return func() []styled.Line {
			p := page{width: width}
			f.writeAll(&p, records, depth)
			return p.rows
		}
	}
	return func(yield func(Chunk) bool) {
		start, startDepth := 0, 0
		for end, depth := 0, 0; end < len(text); {
			size, deeper := f.cut(text[end:])
			end, depth = end+size, max(depth+deeper, 0)
			var more bool
			switch {
			case size > maxRecordBytes && width > 0:
				before, record := text[start:end-size], text[end-size:end]
				if f.plain != nil {
					record = f.plain(record)
				}
				more = yield(chunk(before, startDepth)) && Text(record, width).yieldTo(yield)
			case end-start >= chunkBytes || end == len(text):
				more = yield(chunk(text[start:end], startDepth))
			default:
				continue
			}
			if !more {
				return
			}
			start, startDepth = end, depth
		}
	}
}

func (f format) writeAll(p *page, records string, depth int) {
	for records != "" {
		size, deeper := f.cut(records)
		after := max(depth+deeper, 0)
		f.write(p, records[:size], min(depth, after))
		if len(p.line) > 0 {
			p.endLine()
		}
		records, depth = records[size:], after
	}
}
