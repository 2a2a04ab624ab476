package richtext

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// collapsible is the white space that HTML folds. It leaves out CR and form
// feed, which are shown as escapes.
const collapsible = " \t\n"

// isHidden reports whether a browser hides the text inside tag.
func isHidden(tag atom.Atom) bool {
	switch tag {
	case atom.Script, atom.Style, atom.Template, atom.Title, atom.Iframe, atom.Noembed, atom.Noframes:
		return true
	}
	return false
}

func startsLine(tag atom.Atom) bool {
	switch tag {
	case atom.Address, atom.Article, atom.Aside, atom.Blockquote, atom.Br, atom.Caption, atom.Center,
		atom.Dd, atom.Details, atom.Dialog, atom.Div, atom.Dl, atom.Dt, atom.Fieldset, atom.Figcaption,
		atom.Figure, atom.Footer, atom.Form, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6,
		atom.Header, atom.Hr, atom.Legend, atom.Li, atom.Main, atom.Nav, atom.Ol, atom.Option, atom.P,
		atom.Pre, atom.Section, atom.Summary, atom.Table, atom.Td, atom.Th, atom.Tr, atom.Ul:
		return true
	}
	return false
}

func attr(n *html.Node, name string) string {
	value, _ := lookUpAttr(n, name)
	return value
}

func lookUpAttr(n *html.Node, name string) (value string, found bool) {
	if n == nil {
		return "", false
	}
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func hasClass(n *html.Node, class string) bool {
	return slices.Contains(strings.Fields(attr(n, "class")), class)
}

// find returns the first node below n that matches, or nil.
func find(n *html.Node, matches func(*html.Node) bool) *html.Node {
	for node := range n.Descendants() {
		if matches(node) {
			return node
		}
	}
	return nil
}

func findTag(n *html.Node, tags ...atom.Atom) *html.Node {
	return find(n, func(node *html.Node) bool { return slices.Contains(tags, node.DataAtom) })
}

func findClass(n *html.Node, class string) *html.Node {
	return find(n, func(node *html.Node) bool { return hasClass(node, class) })
}

// foldedText returns the visible text below n on one line.
func foldedText(n *html.Node) string {
	if n == nil {
		return ""
	}
	return collapseSpace(preformattedText(n))
}

// preformattedText returns the visible text below n with its white space, and
// with a line feed for each br and around each block.
func preformattedText(n *html.Node) string {
	var out strings.Builder
	writeText(&out, n)
	return out.String()
}

func writeText(out *strings.Builder, n *html.Node) {
	endLine := func() {
		if out.Len() > 0 && !strings.HasSuffix(out.String(), "\n") {
			out.WriteByte('\n')
		}
	}
	for child := range n.ChildNodes() {
		switch {
		case child.Type == html.TextNode:
			out.WriteString(child.Data)
		case child.DataAtom == atom.Br:
			out.WriteByte('\n')
		case startsLine(child.DataAtom):
			endLine()
			writeText(out, child)
			endLine()
		case !isHidden(child.DataAtom):
			writeText(out, child)
		}
	}
}

// collapseSpace trims s and folds each run of white space into one space.
func collapseSpace(s string) string {
	var out strings.Builder
	out.Grow(len(s))
	for word := range strings.FieldsFuncSeq(s, isCollapsible) {
		if out.Len() > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(word)
	}
	return out.String()
}

func isCollapsible(r rune) bool {
	return r == ' ' || r == '\t' || r == '\n'
}
