package tui

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/render"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// header is the address, the secrets and the counts, then whatever needs attention.
func (m *model) header() []render.Line {
	address := slices.Concat(render.Line{active.Text(" fizztap  ")}, m.address())
	secrets, totals := slices.Concat(render.Line{plain.Text(" ")}, m.secretsLine()), m.totals()
	var lines []render.Line
	switch together := slices.Concat(address, render.Line{plain.Text("  ")}, secrets); {
	case together.Width()+totals.Width() < m.width:
		lines = []render.Line{spread(m.width, together, totals)}
	case address.Width()+totals.Width() < m.width:
		lines = []render.Line{spread(m.width, address, totals), secrets}
	case secrets.Width()+totals.Width() < m.width || len(m.Secrets.All()) > 0:
		lines = []render.Line{address, spread(m.width, secrets, totals)}
	default:
		lines = []render.Line{address, spread(m.width, nil, totals), secrets}
	}
	for _, n := range m.state.Standing {
		lines = append(lines, noticeLines(n, m.width)...)
	}
	return lines
}

// url is the address to give a sender.
func (m *model) url() string {
	if t := m.state.Tunnel; t.URL != "" {
		return t.URL
	}
	return m.Address.String()
}

func (m *model) address() render.Line {
	line := render.Line{good.Text("● "), strong.Link(m.url(), m.url())}
	switch t := m.state.Tunnel; t.State {
	case status.Connecting:
		line = append(line, warn.Text("  ○ tunnel connecting"), muted.Text(" ("+t.Kind+")"))
	case status.Down:
		line = append(line, bad.Text("  ✗ tunnel down"))
	case status.Up:
		if t.Kind != "" { // otherwise the user runs it, and its state is not known
			line = append(line, muted.Text(" ("+t.Kind+" up)"))
		}
	}
	var apps []string
	for _, t := range m.Forwarder.Targets(nil) {
		apps = append(apps, t.Short())
	}
	if len(apps) > 0 {
		line = append(line, muted.Text(" → "), plain.Text(strings.Join(apps, ", ")))
	}
	return line
}

func (m *model) secretsLine() render.Line {
	sources := secret.Sources(m.Secrets.All())
	switch {
	case m.Demo:
		return render.Line{muted.Text("demo: made-up events, signed with the public test secret")}
	case len(sources) == 0:
		return render.Line{render.Style{Color: render.Warn, Bold: true}.Text("! No secret"), warn.Text(": signatures are not checked. Press s to add one.")}
	case len(sources) == 1:
		return render.Line{muted.Text("secret from " + sources[0])}
	}
	return render.Line{muted.Text("secrets from " + strings.Join(sources, ", "))}
}

func (m *model) totals() render.Line {
	c := m.list.counts
	line := render.Line{plain.Text(" ")}
	count := func(n int, style render.Style, label string) {
		if n > 0 {
			line = append(line, style.Text(" "+number(n)+" "+label+" "))
		}
	}
	count(c.verified, good, string(delivery.Verified))
	count(c.unchecked, warn, string(delivery.Unchecked))
	if c.failed > 0 {
		line = append(line, render.Style{Color: render.Bad, Bold: true}.Text(" ✗ "+number(c.failed)+" failed "))
	}
	count(c.duplicates, muted, english.PluralWord(c.duplicates, "duplicate", ""))
	count(c.appFailed, bad, english.PluralWord(c.appFailed, "app error", ""))
	count(c.undelivered, warn, "undelivered")
	count(m.state.TurnedAway, bad, "turned away")
	count(m.state.Others, muted, "other")
	return line
}
