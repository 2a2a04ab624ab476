package richtext

import (
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const quoteBar = "│ "

func (f *flow) children(n *html.Node, in format) {
	for child := range n.ChildNodes() {
		f.node(child, in)
	}
}

func (f *flow) node(n *html.Node, in format) {
	switch {
	case n.Type == html.TextNode:
		f.text(n.Data, in)
	case n.Type != html.ElementNode:
	case isMention(n):
		f.mention(n, in)
	case isUpload(n):
		f.upload(n, in)
	default:
		f.element(n, in.within(n))
	}
}

func (f *flow) element(n *html.Node, in format) {
	switch n.DataAtom {
	case atom.Br:
		f.lineBreak()
	case atom.Hr:
		f.addApart(solid)
	case atom.A:
		f.anchor(n, in)
	case atom.Img, atom.Video, atom.Audio, atom.Iframe, atom.Embed:
		f.media(n, in)
	case atom.Input:
		f.checkbox(n, in)
	case atom.Sup, atom.Sub:
		f.script(n, in)
	case atom.Pre:
		f.addApart(code(f.syntax.style(preformattedText(n), codeLanguage(n))))
	case atom.Blockquote:
		bar := styled.Line{styled.Quiet.Text(quoteBar)}
		f.addApart(indented{first: bar, rest: bar, body: f.convert(n, in)})
	case atom.Ul, atom.Ol, atom.Menu:
		f.list(n, in)
	case atom.Li:
		f.add(hanging(bullet(in), f.convert(n, in)))
	case atom.Summary:
		f.add(hanging("▾ ", f.convert(n, in)))
	case atom.Dd:
		f.add(hanging("  ", f.convert(n, in)))
	case atom.Table:
		f.table(n, in)
	case atom.P, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Figure, atom.Details, atom.Dl:
		f.endParagraph()
		f.children(n, in)
		f.endParagraph()
	default:
		f.container(n, in)
	}
}

// container handles an element that means nothing but its text, known or not.
func (f *flow) container(n *html.Node, in format) {
	switch {
	case isHidden(n.DataAtom):
	case startsLine(n.DataAtom):
		f.endLine()
		f.children(n, in)
		f.endLine()
	default:
		f.children(n, in)
	}
}

func (f *flow) checkbox(n *html.Node, in format) {
	if attr(n, "type") != "checkbox" {
		return
	}
	_, checked := lookUpAttr(n, "checked")
	f.text(checkboxText(checked), in)
}

func checkboxText(checked bool) string {
	if checked {
		return "[x] "
	}
	return "[ ] "
}

// within returns the format of the text inside n.
func (in format) within(n *html.Node) format {
	switch n.DataAtom {
	case atom.B, atom.Strong, atom.Th, atom.Dt, atom.Summary:
		in.style.Bold = true
	case atom.I, atom.Em, atom.Cite, atom.Var, atom.Figcaption, atom.Caption:
		in.style.Italic = true
	case atom.S, atom.Del, atom.Strike:
		in.style.Strike = true
	case atom.Code, atom.Kbd, atom.Samp, atom.Tt:
		in.code = true
	case atom.U, atom.Ins:
		in.style.Underline = true
	case atom.Mark:
		in.style.Color, in.style.Reverse = markStyle(attr(n, "style"))
	case atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		in.heading = int(n.Data[1] - '0')
	}
	return in
}

// aside returns the format of our own additions to the text, such as labels.
func (in format) aside() format {
	return format{style: styled.Quiet, listDepth: in.listDepth}
}
