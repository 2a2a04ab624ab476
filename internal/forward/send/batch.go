// Package send gathers what the send command names, and sends it freshly signed: samples, fixtures, HAR files and
// stored deliveries.
package send

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// Batch is the requests of one command. Everything is added first, so that a mistake in the last name sends nothing.
type Batch struct {
	Target  forward.Target
	Signer  forward.Signer
	Timeout time.Duration
	As      string   // the sender of a JSON file that has no meta file; empty to recognise it
	Sets    []string // changes to each body, as PATH=VALUE

	Notify func(string)
	// Confirm returns an error unless the user agrees to a consequence.
	Confirm func(consequence string) error

	Items []Item

	addedPaths []string // those that Sets have been seen to add
}

// Item is one request.
type Item struct {
	Name string
	Send func(context.Context) (forward.Result, error)
}

var looksLikeURL = regexp.MustCompile(`^https?://|:\d+(/|$)`)

// Add adds a file, a folder, a sample, or all the samples of a sender.
func (b *Batch) Add(name string) error {
	info, statErr := os.Stat(name)
	from := b.Signer.Senders.Find(name)
	switch {
	case statErr == nil && info.IsDir():
		return b.addFolder(name)
	case statErr == nil:
		return b.addFile(name)
	case looksLikeURL.MatchString(name):
		return usage.Errorf("%s looks like an address: put --to before it", name)
	case from != nil:
		b.addSender(from)
		return nil
	}
	_, err := fixtures.Sample(name)
	folder, _, slashed := strings.Cut(filepath.ToSlash(name), "/")
	switch {
	case err == nil:
		b.addSample(name)
		return nil
	case filepath.Ext(name) != ".json" && (!slashed || b.Signer.Senders.Find(folder) != nil):
		return usage.Errorf("%w (fizztap send --list names them all)", err)
	}
	return statErr
}

func (b *Batch) addSender(from *sender.Sender) {
	names := sampleNames(from)
	if len(names) == 0 {
		b.addMessage(from.Name, edit.MadeUp(b.Signer.Senders, from.Name))
	}
	for _, name := range names {
		b.addSample(name)
	}
}

func (b *Batch) addSample(name string) {
	b.addLater(name, func() (*sender.Message, error) {
		m, err := Sample(b.Signer.Senders, name)
		if err != nil {
			return nil, err
		}
		return edit.WithNewID(m), nil
	})
}

func (b *Batch) addMessage(name string, m *sender.Message) {
	b.addLater(name, func() (*sender.Message, error) { return m, nil })
}

// addLater reads a message only when its turn comes, so that a large folder takes little memory.
func (b *Batch) addLater(name string, read func() (*sender.Message, error)) {
	b.Items = append(b.Items, Item{name, func(ctx context.Context) (forward.Result, error) {
		m, err := read()
		if err != nil {
			return forward.Result{}, err
		}
		return b.signAndSend(ctx, m)
	}})
}

func (b *Batch) signAndSend(ctx context.Context, original *sender.Message) (forward.Result, error) {
	with, err := b.Signer.Choose(original, nil)
	if err != nil {
		return forward.Result{}, err
	}
	m, err := b.applySets(original)
	if err != nil {
		return forward.Result{}, err
	}
	request, source, err := forward.SignAfresh(b.Target.Prepare(m), with)
	if err != nil {
		return forward.Result{}, err
	}
	result := b.Target.Send(ctx, request, b.Timeout)
	result.SignedWith, result.NewAction = source, forward.NewAction(original, m)
	return result, nil
}

func (b *Batch) applySets(m *sender.Message) (_ *sender.Message, err error) {
	for _, set := range b.Sets {
		path, value, _ := jsonpath.CutAssignment(set)
		isNew := !edit.Has(m, path)
		if m, err = edit.Set(m, path, value); err != nil {
			return nil, err
		}
		if isNew && !slices.Contains(b.addedPaths, path) {
			b.addedPaths = append(b.addedPaths, path)
			b.Notify("--set adds " + path + ", which the body does not have")
		}
	}
	return m, nil
}
