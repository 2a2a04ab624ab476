package feed

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
)

// monitorPatience covers a poll that finds an event, the wait for its webhook, and the poll that stores it.
const monitorPatience = 12 * time.Second

// Pull says which past events to store.
type Pull struct {
	Client  *fizzyapi.Client
	Boards  []fizzyapi.Board // of one account; at least one
	History *history.Store
	Last    int       // how many of the latest, over all the boards; zero means all
	Since   time.Time // zero means from the start
	// Progress is called as pages are read and as events are stored.
	Progress func(Pulled)
}

// Pulled is how far a pull has come.
type Pulled struct {
	Found  int
	Stored int
	Known  int // history already had them
}

// Run stores the events, oldest first, and forwards none. After a failure, it can be run again for the rest.
func (p Pull) Run(ctx context.Context) (Pulled, error) {
	s := search{client: p.Client, account: p.Boards[0].Account, from: p.Since, limit: p.Last}
	if p.Last == 0 {
		s.limit = math.MaxInt
	}
	for _, b := range p.Boards {
		s.boardIDs = append(s.boardIDs, b.ID)
	}
	s.progress = func(found int) { p.Progress(Pulled{Found: found}) }
	found, err := s.run(ctx)
	if err != nil {
		return Pulled{}, err
	}

	ledger, err := loadLedger(ctx, p.History, p.Client.Host(), s.account)
	if err != nil {
		return Pulled{}, err
	}
	// A monitor forwards only what it stores itself, so it gets the first turn at the events that are new to it.
	forMonitor := ledger.aboutToFetch(found.events)
	monitorsTurn, cancel := context.WithTimeout(ctx, monitorPatience)
	defer cancel()

	importer := &importer{client: p.Client, account: s.account, history: p.History}
	pulled, aftermaths := Pulled{Found: len(found.events)}, aftermathOf(found.events)
	for _, a := range slices.Backward(found.events) {
		if forMonitor[a.ID] {
			importer.await(monitorsTurn, a.ID)
		}
		if err := ctx.Err(); err != nil {
			return pulled, err
		}
		stored, err := importer.store(ctx, a, aftermaths[a.ID])
		switch {
		case err != nil:
			return pulled, err
		case stored:
			pulled.Stored++
		default:
			pulled.Known++
		}
		p.Progress(pulled)
	}
	return pulled, nil
}
