package richtext

import (
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// maxColumns is more than any terminal has room for, and bounds a cell's span.
const maxColumns = 64

func (f *flow) table(n *html.Node, in format) {
	f.endParagraph()
	t := table{nested: findTag(n, atom.Table) != nil}
	var covered [maxColumns]int
	var readRows func(group *html.Node)
	readRows = func(group *html.Node) {
		for child := range group.ChildNodes() {
			switch child.DataAtom {
			case atom.Thead, atom.Tbody, atom.Tfoot:
				readRows(child)
			case atom.Tr:
				t.hasHeader = t.hasHeader || len(t.rows) == 0 && isHeaderRow(child)
				t.rows = append(t.rows, f.tableRow(child, in, &covered))
			default:
				f.node(child, in) // a caption
			}
		}
	}
	readRows(n)
	f.add(t)
	f.endParagraph()
}

func isHeaderRow(row *html.Node) bool {
	if row.Parent.DataAtom == atom.Thead {
		return true
	}
	for cell := range row.ChildNodes() {
		if cell.DataAtom == atom.Td && foldedText(cell) != "" {
			return false
		}
	}
	return findTag(row, atom.Th) != nil
}

// tableRow puts an empty cell wherever another one spans, so that columns stay
// aligned. For each column, covered counts the rows that are still spanned.
func (d *document) tableRow(n *html.Node, in format, covered *[maxColumns]int) []stack {
	var row []stack
	for cell := range n.ChildNodes() {
		content := flow{document: d}
		content.node(cell, in)
		body := content.finish()
		if len(body) == 0 && cell.DataAtom != atom.Td && cell.DataAtom != atom.Th {
			continue
		}
		for len(row) < maxColumns && covered[len(row)] > 0 {
			row = append(row, nil)
		}
		column := len(row)
		row = append(row, body)
		span := min(numberAttr(cell, "colspan", 1), maxColumns)
		for i := column; i < min(column+span, maxColumns); i++ {
			covered[i] = max(numberAttr(cell, "rowspan", 1), 1)
		}
	}
	for i := range covered {
		covered[i] = max(covered[i]-1, 0)
	}
	return row
}
