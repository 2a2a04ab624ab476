package detail

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/styled"
)

var kindNames = map[delivery.ForwardKind]string{delivery.OnArrival: "Forwarded", delivery.Replayed: "Replayed", delivery.Edited: "Edited and replayed"}

func (p *page) app() {
	d := p.Delivery
	switch {
	case len(d.Forwards) > 0:
	case d.Failed():
		p.text(styled.Quiet, "Not forwarded, because it was not accepted. Press r to send it anyway.")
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
		p.line(styled.Heading.Text("Not yet delivered to "), styled.Normal.Text(f.Target))
		p.text(styled.Quiet, fmt.Sprintf("Only the run that received it keeps trying. After a restart, press r, or run: fizztap send %d --to %s", p.Delivery.Seq, f.Target))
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
		t.add("answer", outcome(f.Result()), styled.Quiet.Text(" in "+delivery.Took(f.Took)))
	}
	t.add("sent", localTime(f.SentAt))
	t.add("signature", styled.Normal.Text(signature))
	p.table(append(t, headerTable(f.Header)...))
	if len(f.Body) > 0 {
		p.gap()
		// Only the start of an answer is kept, and a gzip one is not unpacked, as nothing has bounded it.
		answer := payload.Payload{Kind: payload.Binary}
		if !payload.IsGzip(f.Body) {
			answer = payload.Decode(f.Header, f.Body)
		}
		lines, _ := rawLines(answer, f.Body, p.Width, p.maxLines())
		p.lines = append(p.lines, lines...)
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
