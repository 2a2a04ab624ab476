package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// header is the top of the screen: the address, the secrets, the counts and any alerts.
type header struct {
	Secrets     *secret.Keyring
	Apps        []forward.Target
	Demo        bool
	ProjectFile string

	status message.Status
	counts catalog.Counts
}

// Update keeps the latest status and counts.
func (m *header) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Status:
		m.status = msg
	case catalog.Counts:
		m.counts = msg
	}
	return nil
}

// View draws the header on as few lines as fit.
func (m *header) View(width int) []styled.Line {
	address := slices.Concat(styled.Line{styled.Heading.Text(" fizztap  ")}, m.address())
	secrets, totals := m.setup(width), m.totals()
	var lines []styled.Line
	switch together := slices.Concat(address, styled.Line{styled.Normal.Text("  ")}, secrets); {
	case together.Width()+totals.Width() < width:
		lines = []styled.Line{draw.Spread(width, together, totals)}
	case address.Width()+totals.Width() < width:
		lines = []styled.Line{draw.Spread(width, address, totals), secrets}
	case secrets.Width()+totals.Width() < width || len(m.Secrets.All()) == 1 && m.ProjectFile == "":
		lines = []styled.Line{address, draw.Spread(width, secrets, totals)}
	default:
		lines = []styled.Line{address, draw.Spread(width, nil, totals), secrets}
	}
	return slices.Concat(lines, noticeLines(m.openPaths(), width), noticeLines(m.status.Alerts, width))
}

// openPaths says which parts of the app are open to the internet, and how many requests they have had.
func (m *header) openPaths() []status.Notice {
	if len(m.status.Open) == 0 {
		return nil
	}
	text := "Open to the internet: " + strings.Join(m.status.Open, ", ") +
		" (" + draw.Number(m.status.Passed) + " passed to your app)"
	return []status.Notice{{Level: status.Warning, Text: text}}
}

func (m *header) address() styled.Line {
	line := styled.Line{styled.Success.Text("● "), styled.Strong.Link(m.status.URL, m.status.URL)}
	switch t := m.status.Tunnel; t.State {
	case status.Connecting:
		line = append(line, styled.Warning.Text("  ○ tunnel connecting"), styled.Quiet.Text(" ("+t.Kind+")"))
	case status.Down:
		line = append(line, styled.Failure.Text("  ✗ tunnel down"))
	case status.Up:
		if t.Kind != "" { // otherwise the user runs it, and its state is not known
			line = append(line, styled.Quiet.Text(" ("+t.Kind+" up)"))
		}
	}
	switch feed := m.status.Feed; feed.State {
	case status.Connecting:
		line = append(line, styled.Warning.Text("  ○ feed connecting"))
	case status.Down:
		line = append(line, styled.Failure.Text("  ✗ feed down"))
	case status.Up:
		line = append(line, styled.Success.Text("  ● "), styled.Plain("watching "+boardNames(feed.Boards)))
	}
	var apps []string
	for _, t := range m.Apps {
		apps = append(apps, t.Short())
	}
	if len(apps) > 0 {
		line = append(line, styled.Quiet.Text(" → "), styled.Normal.Text(strings.Join(apps, ", ")))
	}
	return line
}

// boardNames is short, as it shares a line with the address.
func boardNames(boards []string) string {
	if len(boards) == 1 {
		return boards[0]
	}
	return english.Plural(len(boards), "board", "")
}

// setup names the project's file, and says which senders are checked.
func (m *header) setup(width int) styled.Line {
	line := styled.Line{styled.Spaces(1)}
	if m.ProjectFile != "" {
		line = append(line, styled.Quiet.Text(m.ProjectFile+" · "))
	}
	var allowed styled.Line
	if len(m.status.Allowed) > 0 {
		allowed = styled.Line{styled.Warning.Text(" · allowing " + strings.Join(m.status.Allowed, ", "))}
	}
	return slices.Concat(line, m.secretsLine(width-line.Width()-allowed.Width()), allowed)
}

func (m *header) secretsLine(room int) styled.Line {
	whole, brief := m.Secrets.Summary()
	switch {
	case m.Demo:
		return styled.Line{styled.Quiet.Text("demo: made-up events, signed with the public test secret")}
	case whole == "":
		return styled.Line{
			styled.Style{Color: styled.Warn, Bold: true}.Text("! No secret"),
			styled.Warning.Text(": signatures are not checked. Press s to add one."),
		}
	case styled.Width(whole) > room:
		return styled.Line{styled.Quiet.Text(brief)}
	}
	return styled.Line{styled.Quiet.Text(whole)}
}

func (m *header) totals() styled.Line {
	c := m.counts
	line := styled.Line{styled.Normal.Text(" ")}
	count := func(n int, style styled.Style, label string) {
		if n > 0 {
			line = append(line, style.Text(" "+draw.Number(n)+" "+label+" "))
		}
	}
	count(c.Verified, styled.Success, string(delivery.Verified))
	count(c.Fetched, styled.Accented, string(delivery.Fetched))
	count(c.Unchecked, styled.Warning, string(delivery.Unchecked))
	if c.Failed > 0 {
		line = append(line, styled.Style{Color: styled.Bad, Bold: true}.Text(" ✗ "+draw.Number(c.Failed)+" failed "))
	}
	count(c.Duplicates, styled.Quiet, english.PluralWord(c.Duplicates, "duplicate", ""))
	count(c.AppFailed, styled.Failure, english.PluralWord(c.AppFailed, "app error", ""))
	count(c.Undelivered, styled.Warning, "undelivered")
	count(m.status.TurnedAway, styled.Failure, "turned away")
	count(m.status.Others, styled.Quiet, "other")
	return line
}
