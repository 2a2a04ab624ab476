package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/adrg/xdg"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/usage"
)

func dataDir() string { return filepath.Join(xdg.DataHome, "fizztap") }

func (a *app) historyFile() string {
	switch {
	case a.historyPath != "":
		return a.historyPath
	case a.project != nil:
		return a.project.History(dataDir())
	}
	return filepath.Join(dataDir(), "history.db")
}

// historyArgs are the flags with which another command finds the same history and settings.
func (a *app) historyArgs() (args []string) {
	if a.configPath != "" {
		args = append(args, "--config", a.configPath)
	}
	if a.historyPath != "" {
		args = append(args, "--history", a.historyPath)
	}
	return args
}

// openHistory opens history for any command but the monitor. Only the monitor enforces --max-history.
func (a *app) openHistory(mode history.Mode) (*history.Store, error) {
	store, err := history.Open(a.historyFile(), mode, history.DefaultLimits())
	if errors.Is(err, history.ErrNone) {
		err = fmt.Errorf("%w: run fizztap to start one, or pass --history", err)
	}
	return store, err
}

// withHistory opens history and calls use. If there is no history yet, it prints a notice and succeeds.
func (a *app) withHistory(mode history.Mode, use func(*history.Store) error) error {
	store, err := a.openHistory(mode)
	if errors.Is(err, history.ErrNone) {
		a.Notice(err.Error())
		return nil
	} else if err != nil {
		return err
	}
	defer store.Close()
	return use(store)
}

func parseQuery(words ...string) (filter.Query, error) {
	q, err := filter.Parse(strings.Join(words, " "))
	if err != nil {
		return q, usage.Error{Err: err}
	}
	return q, nil
}

// parseNumber reads a delivery's number. "last" is 0.
func parseNumber(arg string) (seq int64, ok bool) {
	if arg == "last" {
		return 0, true
	}
	seq, err := strconv.ParseInt(strings.TrimPrefix(arg, "#"), 10, 64)
	return seq, err == nil && seq > 0
}

func parseNumbers(args []string) ([]int64, error) {
	seqs := make([]int64, len(args))
	for i, arg := range args {
		var ok bool
		if seqs[i], ok = parseNumber(arg); !ok {
			return nil, usage.Errorf("%q is not a delivery's number: give one from fizztap list, or last", arg)
		}
	}
	return seqs, nil
}

// storedNumber checks that a delivery is stored, without reading its body. For 0 it gives the newest.
func storedNumber(ctx context.Context, store *history.Store, seq int64) (int64, error) {
	newest, err := store.Newest(ctx)
	if err != nil {
		return 0, err
	}
	if newest == 0 {
		return 0, fmt.Errorf("history %s holds no deliveries", store.Path())
	}
	seq = cmp.Or(seq, newest)
	for _, err := range store.Scan(ctx, history.Span{After: seq - 1, Through: seq}, delivery.RowOnly) {
		return seq, err
	}
	return 0, fmt.Errorf("%w: %d (the last is %d; see fizztap list)", history.ErrNotFound, seq, newest)
}

// withDelivery opens history and calls use with the delivery that has this number, or the newest for 0.
func (a *app) withDelivery(
	ctx context.Context, mode history.Mode, seq int64, use func(*history.Store, *delivery.Delivery) error,
) error {
	store, err := a.openHistory(mode)
	if err != nil {
		return err
	}
	defer store.Close()
	if seq, err = storedNumber(ctx, store, seq); err != nil {
		return err
	}
	d, err := store.Get(ctx, seq)
	if err != nil {
		return err
	}
	return use(store, d)
}

// matching reads the deliveries that pass a query, up to the newest at the time of asking. An error ends it.
func (a *app) matching(
	ctx context.Context, store *history.Store, q filter.Query, span history.Span, depth delivery.Depth,
) iter.Seq2[*delivery.Delivery, error] {
	return func(yield func(*delivery.Delivery, error) bool) {
		for found, searchErr := range store.Search(ctx, span, q) {
			a.Progress("Searching", int(found.Searched), int(found.Of))
			for d, err := range store.GetEach(ctx, found.Seqs, depth) {
				if !yield(d, err) || err != nil {
					return
				}
			}
			if searchErr != nil {
				yield(nil, searchErr)
			}
		}
	}
}

func (a *app) matchingNumbers(ctx context.Context, store *history.Store, q filter.Query) (all []int64, err error) {
	for found, err := range store.Search(ctx, history.Span{}, q) {
		a.Progress("Searching", int(found.Searched), int(found.Of))
		if err != nil {
			return nil, err
		}
		all = append(all, found.Seqs...)
	}
	return all, nil
}
