package fizzy

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/feed"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/status"
)

const checkBoardsEvery = 20 * time.Second

// followedBoard is a board that is watched, registered or both.
type followedBoard struct {
	fizzyapi.Board
	source feed.Source
	gone   bool // deleted, or closed to the token's user
}

// whyUnsigned says why the user's app does not know the signature of events from each source.
var whyUnsigned = map[feed.Source]string{
	feed.Watched: "Fizzy does not sign fetched events",
	feed.Webhook: "Fizzy makes a new secret for each run",
}

// addChosen adds boards of one account that the user asked for.
func (c *Connection) addChosen(ctx context.Context, boards []fizzyapi.Board, source feed.Source) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return errStopping
	}
	if len(boards) == 0 {
		return nil
	}
	err := c.add(ctx, boards, source)
	if err == nil {
		c.config.WarnIfUnsigned(whyUnsigned[source])
	}
	return err
}

// add follows boards of one account. For one that is followed already, it takes the new name.
func (c *Connection) add(ctx context.Context, boards []fizzyapi.Board, source feed.Source) (err error) {
	if source&feed.Webhook != 0 {
		err = c.register(ctx, boards)
	}
	if err == nil && source&feed.Watched != 0 {
		err = c.followFeed(ctx, boards, feed.Watched)
	}
	if err != nil {
		return err
	}
	for _, b := range boards {
		c.boards[b.ID] = followedBoard{Board: b, source: source | c.boards[b.ID].source}
		c.config.Status.ClearAlert(boardTopic(b))
	}
	return nil
}

func (c *Connection) followFeed(ctx context.Context, boards []fizzyapi.Board, source feed.Source) error {
	if c.sourceOfAll(boards[0].Account)&source != 0 {
		boards = append(slices.Clip(boards), feed.EveryBoard)
	}
	return c.feeds.follow(ctx, c.client.Load(), boards, source)
}

// sourceOfAll is how an account's boards are followed because the Options say "all". It is zero if they do not.
func (c *Connection) sourceOfAll(account fizzyapi.Account) (source feed.Source) {
	if fizzyapi.MeansAll(c.config.Watch, c.toWatch) && c.toWatch[0].Account.Slug == account.Slug {
		source |= feed.Watched
	}
	if fizzyapi.MeansAll(c.config.Register, c.toRegister) && c.toRegister[0].Account.Slug == account.Slug {
		source |= feed.Webhook
	}
	return source
}

// prepareWebhooks changes nothing in Fizzy.
func (c *Connection) prepareWebhooks(ctx context.Context, boards []fizzyapi.Board) (err error) {
	if c.registration == nil {
		if c.registration, err = newRegistration(ctx, c.config, c.client.Load()); err != nil {
			return err
		}
	}
	return c.registration.add(ctx, boards)
}

func (c *Connection) register(ctx context.Context, boards []fizzyapi.Board) error {
	if err := c.prepareWebhooks(ctx, boards); err != nil {
		return err
	}
	// The feed is read before any webhook is made or removed, so that no event falls between the two.
	if err := c.followFeed(ctx, boards, feed.Webhook); err != nil && c.config.CatchUp {
		return err
	} else if err != nil {
		c.config.Status.Notify(status.Info, "Missed events are not counted, as the activity feed cannot be read. "+
			"It needs a Fizzy from April 2026 or later.")
	}
	return c.registration.start(ctx)
}

// keepCheckingBoards does not report a failure to list: the feed and the webhooks' check tell of API trouble.
func (c *Connection) keepCheckingBoards(ctx context.Context) {
	for pause := checkBoardsEvery; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
			pause = max(checkBoardsEvery, fizzyapi.RetryAfter(c.checkBoards(ctx)))
		}
	}
}

// checkBoards notices boards that are new, renamed, gone or back.
func (c *Connection) checkBoards(ctx context.Context) (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	checked := map[string]bool{}
	for _, b := range slices.Collect(maps.Values(c.boards)) {
		if !checked[b.Account.Slug] {
			checked[b.Account.Slug] = true
			err = cmp.Or(err, c.checkAccount(ctx, b.Account))
		}
	}
	return err
}

func (c *Connection) checkAccount(ctx context.Context, account fizzyapi.Account) error {
	client := c.client.Load()
	listed, err := client.Boards(ctx, account)
	if err != nil {
		return err
	}
	isListed, ofAll := map[string]bool{}, c.sourceOfAll(account)
	for _, b := range listed {
		isListed[b.ID] = true
		known := c.boards[b.ID]
		source := known.source | ofAll
		if source != 0 && (source != known.source || known.gone || known.Name != b.Name) {
			if err := c.add(ctx, []fizzyapi.Board{b}, source); err != nil && ctx.Err() == nil {
				c.config.Status.SetAlert(boardTopic(b), status.Warning, "Cannot follow "+b.Name+": "+err.Error())
			}
		}
	}
	for _, b := range c.boards {
		// Fizzy is asked again, since a list can skip a board when its order changes between two pages.
		if b.Account.Slug == account.Slug && !b.gone && !isListed[b.ID] && client.IsGone(ctx, b.Board) {
			c.drop(b)
		}
	}
	return nil
}

func (c *Connection) drop(b followedBoard) {
	b.gone = true
	c.boards[b.ID] = b
	c.feeds.unfollow(b.Board)
	if b.source&feed.Webhook != 0 {
		c.registration.suspend(b.Board)
	}
	news := "The board " + b.Name + " was deleted, or you have lost access to it, so it is no longer followed."
	if c.sourceOfAll(b.Account) != 0 { // the user did not name it, so a passing notice is enough
		c.config.Status.Notify(status.Warning, news)
	} else {
		c.config.Status.SetAlert(boardTopic(b.Board), status.Warning, news)
	}
}

func boardTopic(b fizzyapi.Board) string { return "board " + b.ID }
