package richtext

import (
	"errors"
	"fmt"
	"strings"

	"github.com/yuin/goldmark/ast"
)

// MaxMarkdownBytes is the most that is formatted. The parser is quadratic on some input.
const MaxMarkdownBytes = 64 << 10

const (
	// The parser pads every row of a table to the width of its header.
	maxTableCells = 100_000
	// The parser is quadratic in the quotes that one line opens.
	maxQuotes = 32
	// maxGlamourCost bounds what glamourCost estimates, at some tenths of a second.
	maxGlamourCost = 3_000_000
)

var (
	errMarkdownTooLarge = fmt.Errorf("larger than %d KiB", MaxMarkdownBytes>>10)
	errTooComplex       = errors.New("too many or too deeply nested parts to format")
)

// isCostlyToParse checks upper bounds on how deep the quotes in source go, and how many cells its tables have.
func isCostlyToParse(source string) bool {
	const space = " \t\n\r\f\v"
	cells, columns := 0, 0
	for line := range strings.Lines(source) {
		if strings.Trim(line, space) == "" {
			columns = 0
		} else if strings.Trim(line, "|-:>"+space) == "" {
			columns = max(columns, strings.Count(line, "|"))
		}
		cells += columns
		markers := strings.TrimSuffix(line, strings.TrimLeft(line, ">-+*.)0123456789"+space))
		if cells > maxTableCells || strings.Count(markers, ">") > maxQuotes {
			return true
		}
	}
	return false
}

// glamourCost estimates the work of drawing n. Glamour copies each line, margin
// and all, once for every level, and counts a list from its start for each item.
func glamourCost(n ast.Node, depth int) int {
	cost := depth * depth
	switch n := n.(type) {
	case *ast.List:
		cost += n.ChildCount() * n.ChildCount() / 16
	case *ast.Text:
		cost += depth * n.Segment.Len()
	}
	for child := n.FirstChild(); child != nil && cost <= maxGlamourCost; child = child.NextSibling() {
		if depth > maxNesting {
			return maxGlamourCost + 1
		}
		cost += glamourCost(child, depth+1)
	}
	return cost
}
