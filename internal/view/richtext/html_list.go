package richtext

import (
	"fmt"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

type listItem struct {
	marker string
	body   stack
}

func (f *flow) list(n *html.Node, in format) {
	items := f.listItems(n, in)
	widest := 0
	for _, item := range items {
		widest = max(widest, styled.Width(item.marker))
	}
	var list stack
	for _, item := range items {
		list = append(list, hanging(fmt.Sprintf("%*s", max(widest, len("  ")), item.marker), item.body))
	}
	if in.listDepth > 0 {
		f.endLine()
		f.gap = false // a sublist belongs to the line above it
		f.add(list)
	} else {
		f.addApart(list)
	}
}

// listItems gives no marker to what stands between the items, nor to an item
// that the editor made only to hold a sublist.
func (d *document) listItems(list *html.Node, in format) []listItem {
	var items []listItem
	inner := in
	inner.listDepth++
	between := flow{document: d}
	endBetween := func() {
		if body := between.finish(); len(body) > 0 {
			items = append(items, listItem{body: body})
		}
		between = flow{document: d}
	}
	number, step := numbering(list)
	for child := range list.ChildNodes() {
		switch {
		case child.DataAtom != atom.Li:
			between.node(child, inner)
		case hasClass(child, "lexxy-nested-listitem"):
			between.children(child, inner)
		default:
			endBetween()
			marker := bullet(in)
			if list.DataAtom == atom.Ol {
				number = numberAttr(child, "value", number)
				marker = strconv.Itoa(number) + ". "
				number += step
			}
			items = append(items, listItem{marker, d.convert(child, inner)})
		}
	}
	endBetween()
	return items
}

func numbering(list *html.Node) (first, step int) {
	if _, reversed := lookUpAttr(list, "reversed"); !reversed {
		return numberAttr(list, "start", 1), 1
	}
	count := 0
	for child := range list.ChildNodes() {
		if child.DataAtom == atom.Li {
			count++
		}
	}
	return numberAttr(list, "start", count), -1
}

func numberAttr(n *html.Node, name string, otherwise int) int {
	number, err := strconv.ParseInt(attr(n, name), 10, 32)
	if err != nil {
		return otherwise
	}
	return int(number)
}

func bullet(in format) string {
	if in.listDepth%2 == 1 {
		return "◦ "
	}
	return "• "
}
