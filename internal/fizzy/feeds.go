package fizzy

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/fizzy/feed"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	feedTopic   = "feed"
	missedTopic = "missed"
)

// feeds runs a follower for each account, and turns their reports into the header's state and the user's notices.
type feeds struct {
	config Config
	status *status.Reporter
	stops  []func()

	mu        sync.Mutex
	followers map[string]*feed.Follower // by account
	reports   map[string]feed.Report    // the latest of each
	shown     status.Feed
}

func newFeeds(config Config) *feeds {
	return &feeds{
		config: config, status: config.Status,
		followers: map[string]*feed.Follower{}, reports: map[string]feed.Report{},
	}
}

// follow adds boards of one account. Calls must not overlap.
func (f *feeds) follow(ctx context.Context, client *fizzyapi.Client, boards []fizzyapi.Board, from feed.Source) error {
	c, account := f.config, boards[0].Account
	follower, running := f.followers[account.Slug]
	if !running {
		var err error
		follower, err = feed.NewFollower(ctx, feed.Config{
			Client: client, Account: account, History: c.History, Routes: c.Routes, CatchUp: c.CatchUp,
			Report: func(r feed.Report) { f.report(account.Slug, r) },
		})
		if err != nil {
			return err
		}
	}
	if err := follower.Follow(ctx, boards, from); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if from == feed.Watched && f.shown.State == "" {
		f.show(status.Feed{State: status.Connecting})
	}
	if !running {
		f.followers[account.Slug] = follower
		f.stops = append(f.stops, c.Go(follower.Run))
	}
	return nil
}

// unfollow must not overlap with follow.
func (f *feeds) unfollow(board fizzyapi.Board) {
	if follower, running := f.followers[board.Account.Slug]; running {
		follower.Unfollow(board.ID)
	}
}

func (f *feeds) stop() {
	for _, stop := range f.stops {
		stop()
	}
}

func (f *feeds) report(account string, latest feed.Report) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.reports[account] = latest
	var all feed.Report
	for _, slug := range slices.Sorted(maps.Keys(f.reports)) {
		r := f.reports[slug]
		all.Watched, all.Missed = append(all.Watched, r.Watched...), all.Missed+r.Missed
		if r.Fetching { // otherwise the webhook is the source, and its own check tells of trouble with the API
			all.Err = cmp.Or(all.Err, r.Err)
		}
	}
	f.reportState(all)

	if all.Missed == 0 {
		f.status.ClearAlert(missedTopic)
	} else {
		count := english.Plural(all.Missed, "Fizzy event was", "Fizzy events were")
		f.status.SetAlert(missedTopic, status.Warning, count+" missed. To fetch "+
			english.PluralWord(all.Missed, "it", "them")+", press p in the UI or restart with --catch-up.")
	}
	if latest.CaughtUp > 0 {
		f.status.Notify(status.Info, fetched(latest.CaughtUp))
	}
	if latest.CutAt > 0 {
		f.status.Notify(status.Failure, "The gap is too long to catch up on whole, so all but its latest "+
			humanize.Comma(int64(latest.CutAt))+" events are left out. "+
			"To store those too: fizztap pull BOARD --since WHEN")
	}
}

func (f *feeds) reportState(all feed.Report) {
	if all.Err != nil {
		f.show(status.Feed{State: status.Down, Boards: all.Watched})
		f.status.SetAlert(feedTopic, status.Failure, "feed down, and trying again: "+all.Err.Error())
		return
	}
	wasDown := f.status.ClearAlert(feedTopic)
	if len(all.Watched) == 0 {
		f.show(status.Feed{})
		if wasDown {
			f.status.Notify(status.Info, "feed up")
		}
		return
	}
	if f.show(status.Feed{State: status.Up, Boards: all.Watched}) {
		f.status.Notify(status.Info, "feed up: watching "+fizzyapi.Summarize(all.Watched))
	}
}

// show leaves an unchanged state alone, so that a quiet poll draws nothing.
func (f *feeds) show(state status.Feed) (changed bool) {
	if state.State == f.shown.State && slices.Equal(state.Boards, f.shown.Boards) {
		return false
	}
	f.shown = state
	f.status.Update(func(s *status.Snapshot) { s.Feed = state })
	return true
}

func (f *feeds) fetchMissed(ctx context.Context) (string, error) {
	f.mu.Lock()
	followers := slices.Collect(maps.Values(f.followers))
	f.mu.Unlock()
	if len(followers) == 0 {
		return "No board's activity feed is being read, so there is nothing to fetch. Press B to connect a board.", nil
	}
	var total int
	var failures []error
	for _, follower := range followers {
		n, err := follower.FetchMissed(ctx)
		total, failures = total+n, append(failures, err)
	}
	if total == 0 {
		return "No event was missed.", errors.Join(failures...)
	}
	return fetched(total), errors.Join(failures...)
}

func fetched(n int) string { return "Fetched " + english.Plural(n, "missed event", "") + "." }
