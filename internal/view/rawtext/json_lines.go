package rawtext

import (
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// JSONLinesChunks indents each line of text as a document of its own. A line
// that is not JSON is shown as it was sent.
func JSONLinesChunks(text string, width int) Chunks {
	asText := func(line string) Chunks { return TextChunks(line, width) }
	return records(payload.Lines).chunks(text, width, (*page).writeJSONLine, asText)
}

func (p *page) writeJSONLine(line string) {
	if p.checkJSON(line) == nil {
		p.writeJSON(line)
	} else {
		p.hang = 0
		p.write(styled.Warning, line)
	}
	p.endLine()
}
