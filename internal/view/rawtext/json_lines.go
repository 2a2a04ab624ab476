package rawtext

import (
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// JSONLinesChunks indents each line of text as a document of its own. A line
// that is not JSON is shown as it was sent.
func JSONLinesChunks(text string, width int) Chunks {
	return splitRecords(text, "\n", width, (*page).writeJSONLine, func(line string) Chunks { return TextChunks(line, width) })
}

func (p *page) writeJSONLine(line string) {
	switch {
	case skipJSONSpace(line) == "":
		return
	case p.checkJSON(line) == nil:
		p.writeJSON(line)
	default:
		p.hang = 0
		p.write(styled.Warning, strings.TrimSuffix(line, "\r"))
	}
	p.endLine()
}
