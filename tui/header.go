package tui

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/styled"
)

// header is the address, the secrets and the counts, then whatever needs attention.
func (m *model) header() []styled.Line {
	address := slices.Concat(styled.Line{styled.Heading.Text(" fizztap  ")}, m.address())
	secrets, totals := slices.Concat(styled.Line{styled.Normal.Text(" ")}, m.secretsLine()), m.totals()
	var lines []styled.Line
	switch together := slices.Concat(address, styled.Line{styled.Normal.Text("  ")}, secrets); {
	case together.Width()+totals.Width() < m.width:
		lines = []styled.Line{spread(m.width, together, totals)}
	case address.Width()+totals.Width() < m.width:
		lines = []styled.Line{spread(m.width, address, totals), secrets}
	case secrets.Width()+totals.Width() < m.width || len(m.Secrets.All()) > 0:
		lines = []styled.Line{address, spread(m.width, secrets, totals)}
	default:
		lines = []styled.Line{address, spread(m.width, nil, totals), secrets}
	}
	for _, n := range m.state.Alerts {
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

func (m *model) address() styled.Line {
	line := styled.Line{styled.Success.Text("● "), styled.Strong.Link(m.url(), m.url())}
	switch t := m.state.Tunnel; t.State {
	case status.Connecting:
		line = append(line, styled.Warning.Text("  ○ tunnel connecting"), styled.Quiet.Text(" ("+t.Kind+")"))
	case status.Down:
		line = append(line, styled.Failure.Text("  ✗ tunnel down"))
	case status.Up:
		if t.Kind != "" { // otherwise the user runs it, and its state is not known
			line = append(line, styled.Quiet.Text(" ("+t.Kind+" up)"))
		}
	}
	var apps []string
	for _, t := range m.Forwarder.Targets(nil) {
		apps = append(apps, t.Short())
	}
	if len(apps) > 0 {
		line = append(line, styled.Quiet.Text(" → "), styled.Normal.Text(strings.Join(apps, ", ")))
	}
	return line
}

func (m *model) secretsLine() styled.Line {
	sources := secret.Sources(m.Secrets.All())
	switch {
	case m.Demo:
		return styled.Line{styled.Quiet.Text("demo: made-up events, signed with the public test secret")}
	case len(sources) == 0:
		return styled.Line{styled.Style{Color: styled.Warn, Bold: true}.Text("! No secret"), styled.Warning.Text(": signatures are not checked. Press s to add one.")}
	case len(sources) == 1:
		return styled.Line{styled.Quiet.Text("secret from " + sources[0])}
	}
	return styled.Line{styled.Quiet.Text("secrets from " + strings.Join(sources, ", "))}
}

func (m *model) totals() styled.Line {
	c := m.list.counts
	line := styled.Line{styled.Normal.Text(" ")}
	count := func(n int, style styled.Style, label string) {
		if n > 0 {
			line = append(line, style.Text(" "+number(n)+" "+label+" "))
		}
	}
	count(c.verified, styled.Success, string(delivery.Verified))
	count(c.unchecked, styled.Warning, string(delivery.Unchecked))
	if c.failed > 0 {
		line = append(line, styled.Style{Color: styled.Bad, Bold: true}.Text(" ✗ "+number(c.failed)+" failed "))
	}
	count(c.duplicates, styled.Quiet, english.PluralWord(c.duplicates, "duplicate", ""))
	count(c.appFailed, styled.Failure, english.PluralWord(c.appFailed, "app error", ""))
	count(c.undelivered, styled.Warning, "undelivered")
	count(m.state.TurnedAway, styled.Failure, "turned away")
	count(m.state.Others, styled.Quiet, "other")
	return line
}
