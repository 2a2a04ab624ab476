package compare

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// maxLines is how many lines are compared, from the first that differs.
const maxLines = 500_000

func (r *Result) compareLines(a, b string) {
	if a == b {
		return
	}
	same := strings.LastIndexByte(a[:commonPrefix(a, b)], '\n') + 1
	firstLine := strings.Count(a[:same], "\n") + 1
	first, second := splitLines(a[same:]), splitLines(b[same:])
	r.Truncated = len(first) == maxLines || len(second) == maxLines
	for _, edit := range lcs.DiffLines(first, second) {
		i, j := edit.Start, edit.ReplStart
		for ; i < edit.End && j < edit.ReplEnd; i, j = i+1, j+1 {
			r.add(Difference{Kind: Changed, Line: firstLine + j, Old: quote(first[i]), New: quote(second[j])})
		}
		for ; i < edit.End; i++ {
			r.add(Difference{Kind: Removed, Line: firstLine + i, Old: quote(first[i])})
		}
		for ; j < edit.ReplEnd; j++ {
			r.add(Difference{Kind: Added, Line: firstLine + j, New: quote(second[j])})
		}
	}
	// Editors and Git change line ends, so like JSON's indentation they do not count.
	if len(r.Differences) == 0 && !r.Truncated {
		r.Notes = append(r.Notes, "Only the line ends differ.")
	}
}

func splitLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
		if len(lines) == maxLines {
			break
		}
	}
	return lines
}

func (r *Result) compareBytes(a, b []byte) {
	if bytes.Equal(a, b) {
		return
	}
	r.add(Difference{Kind: Changed, Old: quote(fmt.Sprint(len(a), " bytes")), New: quote(fmt.Sprint(len(b), " bytes"))})
	r.Notes = append(r.Notes, fmt.Sprintf("The first byte that differs is at offset %d.", commonPrefix(a, b)))
}

func unpacked(body []byte) []byte {
	if plain, err := payload.Gunzip(body); err == nil {
		return plain
	}
	return body
}

func commonPrefix[Text string | []byte](a, b Text) int {
	size := 0
	for size < min(len(a), len(b)) && a[size] == b[size] {
		size++
	}
	return size
}
