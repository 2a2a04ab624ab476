package feed

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

// chaos does to a follower, in a seeded order, all that can happen to one.
type chaos struct {
	*world
	source   Source
	follower *Follower

	mu       sync.Mutex // Fizzy also changes between the calls of a poll
	random   *rand.Rand
	wanted   []string // the events that must be found
	doomed   map[string]bool
	lastCard int
	boardOf  [3]int // where each lasting card is, as an index into boards
}

func TestEveryEventIsStoredAndQueuedExactlyOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			c := &chaos{world: newWorld(t), source: []Source{Watched, Webhook}[seed%2], doomed: map[string]bool{}}
			c.random = rand.New(rand.NewPCG(seed, 13))
			c.boardOf = [3]int{0, 1, 2}
			c.burst(c.brand, 1, c.roll(30))
			c.restart()
			c.BeforeEachCall(func(*http.Request) { c.betweenCalls() })
			for range 60 {
				c.step()
			}
			c.BeforeEachCall(nil)
			c.Mend()
			c.poll(c.follower)
			c.verify()
		})
	}
}

func (c *chaos) roll(n int) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.random.IntN(n)
}

func (c *chaos) step() {
	switch c.roll(13) {
	case 0:
		c.happen(c.roll(70))
	case 1:
		c.happenToDoomedCard()
	case 2:
		c.AdvanceClock(time.Duration(c.roll(600)) * time.Second)
	case 3:
		c.restart()
	case 4:
		c.crashBeforeTheBookmark()
	case 5:
		for _, e := range c.happen(c.roll(4)) {
			if c.source == Webhook {
				c.receive(e)
			}
		}
	case 6, 7:
		c.moveCard()
	case 8:
		c.rename(c.boards()[c.roll(2)])
	default:
		c.happen(c.roll(3))
		_, _ = c.follower.pollOnce(c.t.Context()) // outages are expected
	}
}

func (c *chaos) betweenCalls() {
	switch c.roll(12) {
	case 0:
		c.happen(c.roll(20))
	case 1, 2:
		c.mu.Lock()
		defer c.mu.Unlock()
		c.DeleteCard(1000 + c.lastCard)
	case 3:
		c.Fail(testkit.Failure{Status: []int{0, 429, 500, 503}[c.roll(4)], Times: 1 + c.roll(3)})
	case 4:
		c.moveCard()
	}
}

// boards lists the two that are followed, and then one that is not.
func (c *chaos) boards() []*testkit.Board { return []*testkit.Board{&c.brand, &c.web, &c.hiring} }

// happen returns those of its events that are on followed boards.
func (c *chaos) happen(n int) (followed []testkit.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for range n {
		card := c.random.IntN(3)
		e := c.Happen(*c.boards()[c.boardOf[card]], testkit.Event{Number: card + 1}, "")
		if c.boardOf[card] < 2 {
			followed, c.wanted = append(followed, e), append(c.wanted, e.ID)
		}
	}
	return followed
}

func (c *chaos) moveCard() {
	c.mu.Lock()
	defer c.mu.Unlock()
	card := c.random.IntN(3)
	from := c.boardOf[card]
	to := (from + 1 + c.random.IntN(2)) % 3
	c.boardOf[card] = to
	if e := c.MoveCard(card+1, *c.boards()[from], *c.boards()[to]); to < 2 {
		c.wanted = append(c.wanted, e.ID)
	}
}

func (c *chaos) rename(board *testkit.Board) {
	c.mu.Lock()
	defer c.mu.Unlock()
	board.Name += "+"
	c.RenameBoard(*board, board.Name)
}

// happenToDoomedCard makes events that may vanish before they are read.
func (c *chaos) happenToDoomedCard() {
	n := 1 + c.roll(20)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lastCard++
	for _, id := range c.burst(c.brand, 1000+c.lastCard, n) {
		c.doomed[id] = true
	}
}

func (c *chaos) restart() { c.follower = c.start(catchUp, c.source, c.brand, c.web) }

func (c *chaos) crashBeforeTheBookmark() {
	key, before := c.follower.ledger.key, c.follower.ledger.saved
	_, _ = c.follower.pollOnce(c.t.Context())
	c.check(c.history.SetBookmark(key, before))
	c.restart()
}

func (c *chaos) verify() {
	count := map[string]int{}
	for _, d := range c.stored() {
		if len(d.Forwards) != 1 || d.DuplicateOf != 0 {
			c.t.Errorf("%s has %d forwards, and repeats #%d", d.ID, len(d.Forwards), d.DuplicateOf)
		}
		if !c.doomed[d.ID] {
			count[d.ID]++
		}
	}
	for _, id := range c.wanted {
		if count[id] != 1 {
			c.t.Errorf("%s is stored %d times", id, count[id])
		}
	}
	if len(count) != len(c.wanted) || len(count) < 20 {
		c.t.Errorf("history has %d events, of %d that happened", len(count), len(c.wanted))
	}
}
