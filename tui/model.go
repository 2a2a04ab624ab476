package tui

import (
	"context"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/styled"
)

// model ties the panes together. Each pane owns its state.
type model struct {
	Config
	ctx           context.Context
	width, height int

	feed    *feed
	list    list
	search  search
	detail  detailPane
	prompt  prompt // nil unless one is open
	notices notices
	state   status.Snapshot

	commands     []commandGroup
	heldKeys     []tea.KeyMsg // not nil while a prompt may be about to open
	beforeStory  narrowing
	zoomed       bool
	replayTarget *forward.Target // the answer to the last time that it was asked for
}

func newModel(ctx context.Context, config Config) (*model, error) {
	m := &model{Config: config, ctx: ctx, feed: newFeed(config.History), list: newList(), commands: commandGroups()}
	// The newest rows are read before the first frame, and the rest behind it.
	first, err := m.feed.read(ctx, firstRows)
	if err != nil {
		return nil, err
	}
	m.list.apply(first)
	m.setQuery(config.Filter)
	m.state, _ = m.notices.take(config.Status)
	return m, nil
}

func (m *model) Init() tea.Cmd { return tea.Batch(m.awaitNews(), m.awaitStatus(), m.notices.expiry()) }

func (m *model) Update(msg tea.Msg) (next tea.Model, cmd tea.Cmd) {
	// Ending the UI would end the receiver, and Fizzy never retries.
	defer func() {
		if fault := recover(); fault != nil {
			next, cmd = m, tea.Batch(cmd, faulted(fault)(m))
		}
	}()
	cmd = m.dispatch(msg)
	area := m.layout()
	m.list.fit(area.list.height)
	m.list.held = m.detail.focused || m.zoomed
	m.detail.fit(area.detail.height)
	return m, tea.Batch(cmd, m.continueSearch(), m.loadDetail(area.detail.width))
}

func (m *model) dispatch(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.KeyMsg:
		return m.typed(msg)
	case news:
		return m.takeNews(msg)
	case statusChanged:
		return m.takeStatus()
	case searched:
		return m.takeHits(msg)
	case detailLoaded:
		m.detail.take(msg)
	case noticeExpired:
		m.notices.expire(msg)
	case followUp:
		return msg(m)
	default:
		if p, ok := m.prompt.(*textPrompt); ok {
			return p.edit(m, msg) // text from the clipboard
		}
	}
	return nil
}

func (m *model) View() (view string) {
	defer func() {
		if fault := recover(); fault != nil {
			view = m.Theme.Paint(indented(m.width, styled.Failure.Text(fmt.Sprintf("A fault in fizztap kept this from being drawn: %v. Deliveries are still stored; q quits.", fault)))...)
		}
	}()
	return m.Theme.Paint(m.frame()...)
}

func faulted(fault any) followUp {
	return say(status.Failure, fmt.Sprintf("A fault in fizztap stopped that: %v", fault))
}

// followUp is what background work asks the update loop to do with its result.
type followUp func(*model) tea.Cmd

// background runs work off the update loop. A fault in it costs only that work.
func background(work func() followUp) tea.Cmd {
	return func() (msg tea.Msg) {
		defer func() {
			if fault := recover(); fault != nil {
				msg = faulted(fault)
			}
		}()
		return work()
	}
}

func say(level status.Level, text string) followUp {
	return func(m *model) tea.Cmd { return m.notices.show(status.Notice{Level: level, Text: text}) }
}

// report words the result of work that returns a sentence or an error.
func report(sentence string, err error) followUp {
	if err != nil {
		return say(status.Failure, sentenceOf(err))
	}
	return say(status.Info, sentence)
}

func sentenceOf(err error) string {
	text := err.Error()
	if word, _, _ := strings.Cut(text, " "); text != "" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
