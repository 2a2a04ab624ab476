package richtext

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// attachmentTag is how Rails wraps mentions and uploads in rich text.
const attachmentTag = "action-text-attachment"

func isMention(n *html.Node) bool {
	return n.Data == attachmentTag && strings.HasSuffix(attr(n, "content-type"), ".mention")
}

func (f *flow) mention(n *html.Node, in format) {
	name := mentionedName(n)
	if name == "" {
		// An editor's own markup holds the person only in this attribute.
		if content, err := parseHTML(attr(n, "content")); err == nil {
			name = mentionedName(content)
		}
	}
	if f.endsInWord() {
		f.separate(in)
	}
	in.style.Color, in.style.Bold = styled.Accent, true
	f.write("@"+strings.TrimPrefix(cmp.Or(name, "someone"), "@"), in)
	f.afterMention = true
}

func mentionedName(n *html.Node) string {
	return cmp.Or(foldedText(n), collapseSpace(attr(findTag(n, atom.Img), "title")))
}

func isUpload(n *html.Node) bool {
	if n.Data == attachmentTag {
		return attr(n, "filename") != "" || attr(n, "url") != ""
	}
	return hasClass(n, "attachment") && findClass(n, "attachment__name") != nil
}

// upload shows a file's kind, name and size, then its caption and its address.
func (f *flow) upload(n *html.Node, in format) {
	adoptStrayFigure(n)
	file := describeUpload(n)
	target := f.resolve(file.address)

	details := flow{document: f.document}
	details.text(file.name, in.linkedTo(target))
	if file.size != "" && file.name != "" {
		details.text(" · ", in.aside())
	}
	details.text(file.size, in.aside())
	details.endLine()
	in.style.Italic = true
	details.text(file.caption, in)
	details.endLine()
	details.url(target, in)
	f.addApart(hanging("["+file.kind+"] ", details.finish()))
}

// adoptStrayFigure undoes what the parser does to an upload inside a
// paragraph: its figure ends the paragraph and becomes the next sibling.
func adoptStrayFigure(upload *html.Node) {
	if findTag(upload, atom.Figure, atom.Div) != nil {
		return
	}
	outer := upload
	for outer.DataAtom != atom.P && outer.NextSibling == nil && outer.Parent != nil {
		outer = outer.Parent
	}
	if figure := outer.NextSibling; outer.DataAtom == atom.P && hasClass(figure, "attachment") {
		figure.Parent.RemoveChild(figure)
		upload.AppendChild(figure)
	}
}

type uploadedFile struct{ kind, name, size, caption, address string }

// describeUpload takes n apart. Whatever text is left over is the caption.
func describeUpload(n *html.Node) uploadedFile {
	nameNode, sizeNode := findClass(n, "attachment__name"), findClass(n, "attachment__size")
	picture := findTag(n, atom.Img, atom.Video, atom.Audio)
	file := uploadedFile{
		kind:    "file",
		name:    cmp.Or(attr(n, "filename"), foldedText(nameNode), attr(picture, "alt")),
		size:    cmp.Or(foldedText(sizeNode), fileSize(attr(n, "filesize"))),
		address: cmp.Or(attr(n, "url"), attr(findTag(n, atom.A), "href")),
	}
	if picture != nil {
		file.kind, file.address = mediaKind(picture.DataAtom), cmp.Or(file.address, mediaSource(picture))
	}
	if kind, _, _ := strings.Cut(attr(n, "content-type"), "/"); kind == "image" || kind == "video" || kind == "audio" {
		file.kind = kind
	} else if kind != "" {
		file.kind = "file" // a picture is then only its preview
	}

	detach(sizeNode)
	detach(findClass(n, "attachment__icon")) // its text is only the name's extension
	if foldedText(nameNode) == file.name {
		detach(nameNode)
	}
	detach(find(n, func(link *html.Node) bool { return isDownloadLink(link, file.name) }))
	file.caption = uploadCaption(n, file.name)
	return file
}

func isDownloadLink(n *html.Node, name string) bool {
	if n.DataAtom != atom.A {
		return false
	}
	label := foldedText(n)
	return label == "Download" || label == "Download "+name
}

func uploadCaption(n *html.Node, name string) string {
	shown, given := strings.Trim(foldedText(n), " ·"), collapseSpace(attr(n, "caption"))
	switch {
	case shown == name || strings.Contains(given, shown):
		return given
	case strings.Contains(shown, given):
		return shown
	}
	return given + " · " + shown
}

func detach(n *html.Node) {
	if n != nil && n.Parent != nil {
		n.Parent.RemoveChild(n)
	}
}

// fileSize writes a count of bytes as Fizzy does: three digits, in steps of 1024.
func fileSize(bytes string) string {
	count, err := strconv.ParseUint(bytes, 10, 64)
	if err != nil {
		return ""
	}
	units := []string{"Bytes", "KB", "MB", "GB", "TB"}
	size := float64(count)
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	scale := 1.0
	if size < 10 {
		scale = 100
	} else if size < 100 {
		scale = 10
	}
	return strconv.FormatFloat(math.Round(size*scale)/scale, 'f', -1, 64) + " " + units[0]
}
