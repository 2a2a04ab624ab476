package detail

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/wording"
	"github.com/fizztap/fizztap/internal/view/richtext"
)

var kindNames = map[delivery.ForwardKind]string{
	delivery.OnArrival: "Forwarded", delivery.Replayed: "Replayed", delivery.Edited: "Edited and replayed",
}

func (p *page) app() {
	d := p.Delivery
	switch {
	case len(d.Forwards) > 0:
	case d.Refused():
		p.text(styled.Quiet, "Not forwarded, because it was not accepted. "+
			"Press r to send it anyway, or start fizztap with --forward-all.")
	case d.DuplicateOf != 0:
		p.text(styled.Quiet, fmt.Sprintf(
			"Not sent to your app. Delivery %d has the same event. Press r to send this one.", d.DuplicateOf))
	default:
		p.text(styled.Quiet, "Not sent to your app. Press r to send it now, or start fizztap with --forward URL.")
	}
	for _, f := range slices.Backward(d.Forwards) {
		p.gap()
		p.forward(f)
	}
}

func (p *page) forward(f delivery.Forward) {
	if f.Result() == delivery.AppWaiting {
		p.waiting(f.Target)
		return
	}
	p.line(styled.Heading.Text(kindNames[f.Kind]+" to "), styled.Normal.Text(cmp.Or(f.URL, f.Target)))
	signature := "the sender's own"
	if f.Resigned {
		signature = "made afresh"
	}
	var t table
	if f.Status == 0 {
		t.add("error", styled.Failure.Text(f.Error))
	} else {
		t.add("answer", outcome(f.Result()), styled.Quiet.Text(" in "+wording.Took(f.Took)))
	}
	if cause := appanswer.CauseFor(p.Delivery, f); cause != "" {
		t.add("likely cause", styled.Warning.Text(cause))
	}
	t.add("sent", localTime(f.SentAt))
	t.add("signature", styled.Normal.Text(signature))
	p.table(append(t, p.headerTable(f.Header)...))
	if len(f.Body) > 0 {
		p.gap()
		p.appBody(appanswer.Read(f.Outcome), f.Body)
	}
	if f.Kind == delivery.Edited && len(f.SentBody) > 0 {
		p.gap()
		p.text(styled.Strong, "The edited body")
		p.appText(payload.Decode(nil, f.SentBody), f.SentBody)
	}
}

func (p *page) waiting(target string) {
	if p.Delivery.Targets.Of(target) != delivery.AppWaiting {
		p.text(styled.Quiet, "It waited for "+target+", until a replay was sent.")
		return
	}
	p.line(styled.Heading.Text("Not yet delivered to "), styled.Normal.Text(target))
	p.text(styled.Quiet, "The run that received it keeps trying. "+
		"After a restart, press r, or start fizztap with --resume.")
}

// appBody shows an error page as its reader would see it.
func (p *page) appBody(body payload.Payload, stored []byte) {
	if body.Kind == payload.HTML {
		p.lines = append(p.lines, richtext.HTML(body.Text, "", p.Width)...)
		return
	}
	p.appText(body, stored)
}

func (p *page) appText(body payload.Payload, stored []byte) {
	lines, cut := rawChunks(body, stored, p.Width).Lines(p.maxLines())
	p.lines = append(p.lines, lines...)
	if cut {
		note := fmt.Sprintf("… Only the start is shown. For all of it, run fizztap show %d", p.Delivery.Seq)
		p.text(styled.Warning, note)
	}
}

func outcome(r delivery.AppResult) styled.Span {
	text, style := AppMark(r)
	switch r {
	case delivery.AppWaiting:
		return style.Text("waiting")
	case delivery.AppUnreached:
		return style.Text("no answer")
	}
	return style.Text(text + " " + http.StatusText(int(r)))
}
