package check

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// AddOwn reads the fixtures in a file or folder. It reads all of them first, so that a broken one sends nothing.
func (p *Plan) AddOwn(with string, to forward.Target, notify func(string)) error {
	senders, senderName := p.Samples[0].Senders, p.Samples[0].Sender.Name
	var own []Named
	paths := []string{with}
	if info, err := os.Stat(with); err != nil {
		return fmt.Errorf("--with needs a folder of fixtures: %w", err)
	} else if info.IsDir() {
		if paths, err = send.FixturesIn(with); err != nil {
			return err
		}
	}
	others := map[string]bool{}
	for _, path := range paths {
		m, err := send.ReadFixture(senders, senderName, path, to)
		switch {
		case err != nil:
			return err
		case m.Sender.Name != senderName:
			others[m.Sender.Name] = true
		default:
			_, query, _ := strings.Cut(m.Path, "?")
			m.Path = strings.TrimSuffix("/?"+query, "?") // every check goes to the same route
			own = append(own, Named{Name: path, Message: m})
		}
	}
	names := slices.Sorted(maps.Keys(others))
	if len(own) == 0 {
		return usage.Errorf("%s holds no fixture from %s: pass --provider %s",
			with, senderName, english.WordSeries(names, "or"))
	}
	if len(names) > 0 {
		notify(fmt.Sprintf("skipped %s from %s in %s, as check acts as %s: --provider chooses another",
			english.Plural(len(paths)-len(own), "fixture", ""), english.WordSeries(names, "and"), with, senderName))
	}
	p.Own = append(p.Own, own...)
	return nil
}
