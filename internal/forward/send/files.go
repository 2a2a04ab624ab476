package send

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export/fixturefile"
	"github.com/fizztap/fizztap/internal/export/har"
	"github.com/fizztap/fizztap/internal/sender"
)

// FixturesIn lists the fixtures under a folder, and fails if there are none.
func FixturesIn(dir string) ([]string, error) {
	paths, err := fixtures.Find(dir)
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no fixtures or JSON files: fizztap save makes some", dir)
	}
	return paths, err
}

// WithoutRepeats drops each meta file whose body is also named, as a glob names both files of a fixture.
func WithoutRepeats(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		stem, isMeta := strings.CutSuffix(name, fixturefile.MetaSuffix)
		return isMeta && slices.ContainsFunc(names, func(other string) bool {
			return other != name && strings.TrimSuffix(other, filepath.Ext(other)) == stem
		})
	})
}

func (b *Batch) addFolder(dir string) error {
	paths, err := FixturesIn(dir)
	for i := 0; i < len(paths) && err == nil; i++ {
		err = b.addFile(paths[i])
	}
	return err
}

func (b *Batch) addFile(path string) error {
	if strings.EqualFold(filepath.Ext(path), ".har") {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		archive, err := har.Read(b.Signer.Senders, file)
		return b.addArchive(path, archive, err)
	}
	senders := b.Signer.Senders
	f, content, err := load(senders, path)
	if err != nil || isBare(f) {
		if archive, err := readRecorded(senders, content); !errors.Is(err, har.ErrNotRecords) {
			return b.addArchive(path, archive, err)
		}
	}
	switch {
	case err != nil:
		b.addLater(path, func() (*sender.Message, error) { return nil, err }) // the other files are still sent
		return nil
	case !isBare(f):
		b.addLater(path, func() (*sender.Message, error) {
			f, err := fixturefile.Load(senders, os.ReadFile, path)
			return messageOf(senders, f), err
		})
		return nil
	}
	m, err := fromSender(senders, cmp.Or(b.As, messageOf(senders, f).Sender.Name), path, f, b.Target)
	b.addMessage(path, m)
	return err
}

// load reads a fixture, and also returns the named file as it is, since a pipe cannot be read again.
func load(senders sender.Table, path string) (f fixturefile.Fixture, content []byte, err error) {
	f, err = fixturefile.Load(senders, func(name string) ([]byte, error) {
		data, err := os.ReadFile(name)
		if name == path {
			content = data
		}
		return data, err
	}, path)
	return f, content, err
}

// readRecorded reads a file that wraps requests, whatever its name. For any other it returns har.ErrNotRecords.
func readRecorded(senders sender.Table, content []byte) (har.Archive, error) {
	archive, err := har.Read(senders, bytes.NewReader(content))
	if errors.Is(err, har.ErrNotHAR) {
		return har.ReadRecords(senders, content)
	}
	return archive, err
}

// addArchive takes the result of reading a file of recorded requests.
func (b *Batch) addArchive(path string, archive har.Archive, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if skipped := archive.Skipped(); skipped != "" {
		b.Notify(path + ": " + skipped)
	}
	if len(archive.Webhooks) == 0 {
		return fmt.Errorf("%s holds no webhook that can be sent: "+
			"record the sender's POST, and export it with its body", path)
	}
	failed := 0
	for _, w := range archive.Webhooks {
		m := b.Signer.Senders.Read(w.Request)
		b.addMessage(strings.TrimSpace(fmt.Sprintf("%s entry %d %s", path, w.Entry, m.Describe(nil).Action)), m)
		if w.Damaged {
			b.Notify(fmt.Sprintf("%s: entry %d holds U+FFFD, which stands for bytes that were lost in saving it, "+
				"so its body may not be the one that was sent", path, w.Entry))
		}
		if w.Failed {
			failed++
		}
	}
	if failed == 0 {
		return nil
	}
	return b.Confirm(fmt.Sprintf("%s holds %s that failed verification%s", path, delivery.Count(failed), wouldVouch))
}
