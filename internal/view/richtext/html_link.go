package richtext

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// maxBaseBytes bounds what every relative link may add to the output.
const maxBaseBytes = 512

// parseBase returns nil for a URL that links cannot be resolved against.
func parseBase(baseURL string) *url.URL {
	base, err := url.Parse(baseURL)
	if err != nil || base.Host == "" || len(baseURL) > maxBaseBytes {
		return nil
	}
	return base
}

// resolve makes a relative reference absolute, and leaves any other as written.
func (d *document) resolve(reference string) string {
	reference = strings.Trim(reference, collapsible)
	if reference == "" || d.base == nil {
		return reference
	}
	parsed, err := url.Parse(reference)
	if err != nil {
		// Browsers accept a percent sign that starts no escape.
		parsed, err = url.Parse(strings.ReplaceAll(reference, "%", "%25"))
	}
	if err != nil || parsed.IsAbs() {
		return reference
	}
	return d.base.ResolveReference(parsed).String()
}

func (in format) linkedTo(target string) format {
	in.link = styled.LinkTarget(target)
	if in.link != "" {
		in.style.Color, in.style.Underline = styled.Accent, true
	}
	return in
}

// anchor shows the target too, so that a link's text cannot pass for another address.
func (f *flow) anchor(n *html.Node, in format) {
	target, label := f.resolve(attr(n, "href")), foldedText(n)
	labelIsTarget := slices.Contains([]string{label, label + "/", "mailto:" + label, "http://" + label}, target)
	if labelIsTarget && f.visibleURL(target) != target {
		f.write(f.visibleURL(target), in.linkedTo(target))
		return
	}
	f.children(n, in.linkedTo(target))
	if target == "" || labelIsTarget {
		return
	}
	spaceAfter := f.space != nil
	f.address(target, in)
	if spaceAfter {
		f.separate(in)
	}
}

// address adds a URL in brackets.
func (f *flow) address(target string, in format) {
	aside := in.aside()
	f.space = &aside
	f.write("(", aside)
	f.url(target, in)
	f.write(")", aside)
}

func (f *flow) url(target string, in format) {
	linked := in.aside()
	linked.link = styled.LinkTarget(target)
	f.write(f.visibleURL(target), linked)
}

func (d *document) visibleURL(target string) string {
	if d.shortURLs {
		return ShortURL(target)
	}
	return target
}

// media stands in for a picture, a player or an embedded page.
func (f *flow) media(n *html.Node, in format) {
	f.separate(in)
	f.write("["+mediaKind(n.DataAtom)+"]", in.aside())
	f.text(" "+cmp.Or(attr(n, "alt"), attr(n, "title")), in)
	if source := f.resolve(mediaSource(n)); source != "" {
		f.address(source, in)
	}
	f.separate(in)
	f.container(n, in)
}

func mediaKind(tag atom.Atom) string {
	switch tag {
	case atom.Img:
		return "image"
	case atom.Video, atom.Audio:
		return tag.String()
	}
	return "embed"
}

// mediaSource leaves out a data URL, which is the content itself and no address.
func mediaSource(n *html.Node) string {
	source := cmp.Or(attr(n, "src"), attr(findTag(n, atom.Source), "src"))
	if strings.HasPrefix(source, "data:") {
		return ""
	}
	return source
}
