package detail

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

func rawChunks(body payload.Payload, original []byte, width int) rawtext.Chunks {
	if body.Shape != payload.Multipart {
		return contentChunks(body, original, width)
	}
	parts, err := body.Parts()
	var chunks []rawtext.Chunks
	for i, part := range parts {
		heading := rawtext.Fixed(partHeading(part, i+1).Wrap(width)...)
		content := func(width int) rawtext.Chunks { return contentChunks(part.Content, nil, width) }
		chunks = append(chunks, heading, rawtext.Indented(width, content))
	}
	if err != nil {
		warning := styled.Warning.Text("Not all parts can be listed: " + err.Error() + ". The whole body follows.")
		chunks = append(chunks, rawtext.Fixed(styled.Line{warning}.Wrap(width)...))
	}
	if err != nil || len(parts) == 0 {
		chunks = append(chunks, contentChunks(body, original, width))
	}
	return rawtext.Concat(chunks...)
}

func contentChunks(body payload.Payload, original []byte, width int) rawtext.Chunks {
	switch {
	case body.Kind == payload.Binary:
		return rawtext.Hex(original, width)
	case body.Kind == payload.Form:
		return rawtext.Form(body.Text, width)
	case body.Kind == payload.HTML:
		return rawtext.Source(body.Text, width)
	case body.Kind == payload.JSON && !body.TooDeep:
		return rawtext.JSON(body.Text, width)
	case body.Shape == payload.XML:
		return rawtext.XML(body.Text, width)
	case body.Shape == payload.JSONLines:
		return rawtext.JSONLines(body.Text, width)
	}
	return rawtext.Text(body.Text, width)
}

// partHeading gives a part's name, type and size. A binary file shows nothing else.
func partHeading(part payload.Part, number int) styled.Line {
	line := styled.Line{styled.Accented.Text(cmp.Or(part.Name, fmt.Sprintf("part %d", number)))}
	if part.Filename != "" {
		line = append(line, styled.Quiet.Text(" · file "), styled.Strong.Text(part.Filename))
	}
	if part.Type != "" {
		line = append(line, styled.Quiet.Text(" · "+part.Type))
	}
	if part.Content.Text == "" {
		line = append(line, styled.Quiet.Text(" · "+humanize.IBytes(uint64(part.Size))))
	}
	for _, note := range part.Content.Notes {
		line = append(line, styled.Warning.Text(" · "+note))
	}
	return line
}

// batchNote says how many events an array or JSON lines hold, and is empty for any other body.
func batchNote(body payload.Payload) string {
	batch, isBatch := body.Batch()
	if !isBatch {
		return ""
	}
	var counts []string
	if batch.Events > 0 || batch.Others == 0 {
		counts = append(counts, english.Plural(batch.Events, "event", ""))
	}
	if batch.Others > 0 {
		others := english.Plural(batch.Others, "value that is not an object", "values that are not objects")
		counts = append(counts, others)
	}
	if batch.Damaged > 0 {
		counts = append(counts, english.Plural(batch.Damaged, "line that cannot be read", "lines that cannot be read"))
	}
	container := "An array of "
	if body.Shape == payload.JSONLines {
		container = "JSON lines with "
	}
	return container + strings.Join(counts, " and ") + "."
}
