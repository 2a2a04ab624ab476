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

// chaos does to a follower, in a seeded order, all that can befall one.
type chaos struct {
	*world
	source   Source
	follower *Follower

	mu       sync.Mutex // Fizzy also changes between the calls of a poll
	random   *rand.Rand
	wanted   []string // the events that must be found
	doomed   map[string]bool
	lastCard int
}

func TestEveryEventIsStoredAndQueuedExactlyOnce(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			c := &chaos{world: newWorld(t), source: []Source{Watched, Webhook}[seed%2], doomed: map[string]bool{}}
			c.random = rand.New(rand.NewPCG(seed, 13))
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
	switch c.roll(10) {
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
	}
}

// happen returns those of its events that are on followed boards.
func (c *chaos) happen(n int) (followed []testkit.Event) {
	for range n {
		i := c.roll(3)
		e := c.Happen([]testkit.Board{c.brand, c.web, c.hiring}[i], testkit.Event{Number: i + 1}, "")
		if i < 2 {
			followed = append(followed, e)
			c.mu.Lock()
			c.wanted = append(c.wanted, e.ID)
			c.mu.Unlock()
		}
	}
	return followed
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
	if len(count) != len(c.wanted) || len(count) < 50 {
		c.t.Errorf("history has %d events, of %d that happened", len(count), len(c.wanted))
	}
}
