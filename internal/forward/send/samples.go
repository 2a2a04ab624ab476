package send

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/export/fixturefile"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
)

// sampleNames leaves out Fizzy's chat formats, as a handler for its JSON never gets them.
func sampleNames(from *sender.Sender) []string {
	names := slices.DeleteFunc(fixtures.Samples(), func(name string) bool {
		return !strings.HasPrefix(name, from.Name+"/") || strings.HasPrefix(name, "fizzy/chat_")
	})
	slices.SortStableFunc(names, func(a, b string) int { return lifecycleOrder(a) - lifecycleOrder(b) })
	return names
}

var (
	beginning = regexp.MustCompile(`(card_published|ticket_created|\.created|Create|\.opened|started|invited)$`)
	ending    = regexp.MustCompile(`(ticket_closed|deleted|Delete|removed|uninstalled)$`)
)

// lifecycleOrder puts creations first and deletions last, for a handler that keeps state.
func lifecycleOrder(sample string) int {
	switch {
	case beginning.MatchString(sample) && !strings.Contains(sample, "comment"):
		return 0
	case ending.MatchString(sample):
		return 2
	}
	return 1
}

func messageOf(senders sender.Table, f fixturefile.Fixture) *sender.Message {
	m, _ := f.Message(senders) // it is signed afresh, so its old signature need not match
	return m
}

// Sample reads a built-in sample.
func Sample(senders sender.Table, name string) (*sender.Message, error) {
	f, err := fixtures.Sample(name)
	if err != nil {
		return nil, err
	}
	return messageOf(senders, fixturefile.Fixture(f)), nil
}

// Samples reads a sender's samples. One that a project declares has none, and gets an event that is made up to fit.
func Samples(senders sender.Table, senderName string) ([]*sender.Message, error) {
	from, err := senders.Lookup(senderName)
	if err != nil {
		return nil, err
	}
	names := sampleNames(from)
	if len(names) == 0 {
		return []*sender.Message{edit.MadeUp(senders, from.Name)}, nil
	}
	messages := make([]*sender.Message, len(names))
	for i, name := range names {
		if messages[i], err = Sample(senders, name); err != nil {
			return nil, err
		}
	}
	return messages, nil
}
