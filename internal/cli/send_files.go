package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export/har"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
)

func fixturesIn(dir string) ([]string, error) {
	paths, err := fixtures.Find(dir)
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no fixtures or JSON files: fizztap save makes some", dir)
	}
	return paths, err
}

func (s *sending) folderItems(ctx context.Context, dir string) (items []item, err error) {
	paths, err := fixturesIn(dir)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		found, err := s.fileItems(ctx, path)
		if err != nil {
			return nil, err
		}
		items = append(items, found...)
	}
	return items, nil
}

func (s *sending) fileItems(ctx context.Context, path string) ([]item, error) {
	if strings.EqualFold(filepath.Ext(path), ".har") {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return s.archiveItems(ctx, path, file)
	}
	f, err := fixtures.Load(path)
	switch {
	case err != nil:
		return []item{{path, func(context.Context) (forward.Result, error) { return forward.Result{}, err }}}, nil
	case !isBare(f):
		return []item{s.fixtureItem(path)}, nil
	}
	// An archive may be named .json, or come through a pipe.
	if items, err := s.archiveItems(ctx, path, bytes.NewReader(f.Body)); !errors.Is(err, har.ErrNotHAR) {
		return items, err
	}
	m, err := fromSender(cmp.Or(s.flags.provider, messageOf(f).Profile().Name), path, f, s.target)
	return []item{s.messageItem(path, m)}, err
}

// fixtureItem reads the fixture again when its turn comes, so that a large folder takes little memory.
func (s *sending) fixtureItem(path string) item {
	return item{path, func(ctx context.Context) (forward.Result, error) {
		f, err := fixtures.Load(path)
		if err != nil {
			return forward.Result{}, err
		}
		return s.signAndSend(ctx, messageOf(f))
	}}
}

func (s *sending) messageItem(name string, m *sender.Message) item {
	return item{name, func(ctx context.Context) (forward.Result, error) { return s.signAndSend(ctx, m) }}
}

func (s *sending) archiveItems(ctx context.Context, path string, file io.Reader) (items []item, err error) {
	archive, err := har.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if skipped := archive.Skipped(); skipped != "" {
		s.Notice(path + ": " + skipped)
	}
	if len(archive.Webhooks) == 0 {
		return nil, fmt.Errorf("%s holds no webhook that can be sent: record the sender's POST, and export it with its body", path)
	}
	failed := 0
	for _, w := range archive.Webhooks {
		m := sender.Read(w.Request)
		items = append(items, s.messageItem(strings.TrimSpace(fmt.Sprintf("%s entry %d %s", path, w.Entry, m.Describe(nil).Action)), m))
		if w.Failed {
			failed++
		}
	}
	if failed == 0 {
		return items, nil
	}
	return items, s.confirm(ctx, s.flags.yes, fmt.Sprintf("%s holds %s that failed verification%s", path, delivery.Count(failed), wouldVouch))
}
