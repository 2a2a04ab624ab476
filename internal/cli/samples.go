package cli

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/suggest"
)

// samplesOf names a sender's samples. Fizzy's chat formats are left out, as a handler for its JSON never gets them.
func samplesOf(senderName string) ([]string, error) {
	senderName = strings.ToLower(senderName)
	if !slices.Contains(senderNames(), senderName) {
		return nil, usagef("unknown provider %q%s The providers are %s",
			senderName, suggest.Offer("%s", suggest.Nearest(senderName, senderNames())), strings.Join(senderNames(), ", "))
	}
	names := slices.DeleteFunc(fixtures.Samples(), func(name string) bool {
		return !strings.HasPrefix(name, senderName+"/") || strings.HasPrefix(name, "fizzy/chat_")
	})
	slices.SortStableFunc(names, func(a, b string) int { return stageOfLife(a) - stageOfLife(b) })
	return names, nil
}

var (
	beginning = regexp.MustCompile(`(card_published|ticket_created|\.created|Create|\.opened|started|invited)$`)
	ending    = regexp.MustCompile(`(ticket_closed|deleted|Delete|removed)$`)
)

// stageOfLife orders samples so that a handler which keeps state hears of a thing before it changes or goes.
func stageOfLife(sample string) int {
	switch {
	case beginning.MatchString(sample):
		return 0
	case ending.MatchString(sample):
		return 2
	}
	return 1
}

func messageOf(f fixtures.Fixture) *sender.Message {
	m, _ := sender.ReadSigned(delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}, f.Secret)
	return m
}

func sampleMessage(name string) (*sender.Message, error) {
	f, err := fixtures.Sample(name)
	if err != nil {
		return nil, err
	}
	return messageOf(f), nil
}

// messagesOf reads a sender's samples. One that a project declares has none, and gets the least event that fits its declaration.
func messagesOf(senderName string) ([]*sender.Message, error) {
	names, err := samplesOf(senderName)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return []*sender.Message{sender.MadeUp(strings.ToLower(senderName))}, nil
	}
	messages := make([]*sender.Message, len(names))
	for i, name := range names {
		if messages[i], err = sampleMessage(name); err != nil {
			return nil, err
		}
	}
	return messages, nil
}
