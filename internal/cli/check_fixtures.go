package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/check"
	"github.com/fizztap/fizztap/internal/sender"
)

// ownFixtures reads what --with names. It reads all of it first, so that a broken file sends nothing.
func (a *app) ownFixtures(with, senderName string, to forward.Target) (own []check.Named, err error) {
	paths := []string{with}
	if info, err := os.Stat(with); err != nil {
		return nil, fmt.Errorf("--with needs a folder of fixtures: %w", err)
	} else if info.IsDir() {
		if paths, err = fixturesIn(with); err != nil {
			return nil, err
		}
	}
	others := map[string]bool{}
	for _, path := range paths {
		m, err := ownFixture(path, senderName, to)
		switch {
		case err != nil:
			return nil, err
		case m.Profile().Name != senderName:
			others[m.Profile().Name] = true
		default:
			_, query, _ := strings.Cut(m.Path, "?")
			m.Path = strings.TrimSuffix("/?"+query, "?") // every check goes to the same route
			own = append(own, check.Named{Name: path, Message: m})
		}
	}
	names := slices.Sorted(maps.Keys(others))
	if len(own) == 0 {
		return nil, usagef("%s holds no fixture from %s: pass --provider %s", with, senderName, english.WordSeries(names, "or"))
	}
	if len(names) > 0 {
		a.Notice(fmt.Sprintf("skipped %s from %s in %s, as check acts as %s: --provider chooses another",
			english.Plural(len(paths)-len(own), "fixture", ""), english.WordSeries(names, "and"), with, senderName))
	}
	return own, nil
}

// ownFixture takes a bare JSON file for the sender's, unless its shape is another's.
func ownFixture(path, senderName string, to forward.Target) (*sender.Message, error) {
	f, err := fixtures.Load(path)
	if err != nil {
		return nil, err
	}
	m := messageOf(f)
	if !isBare(f) || !slices.Contains([]string{senderName, sender.Generic}, m.Profile().Name) {
		return m, nil
	}
	return fromSender(senderName, path, f, to)
}
