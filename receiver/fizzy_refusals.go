package receiver

import (
	"fmt"
	"sync"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	refusalsTopic    = "fizzy refusals"
	refusalsToWarnOf = 3
	maxBoards        = 64 // a refused request can name any board
)

// fizzyRefusals counts the Fizzy deliveries refused in a row. Each board has its
// own webhook, so a success on one does not reset the count of another.
type fizzyRefusals struct {
	mu      sync.Mutex
	byBoard map[string]int
}

// note takes the warning down at any good delivery, as the board that it is about may have been made up by a stranger.
func (f *fizzyRefusals) note(reporter *status.Reporter, d *delivery.Delivery, code int) {
	if d.Sender != sender.Fizzy || d.SentByHand() {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	board := d.Board
	if code/100 == 2 {
		delete(f.byBoard, board)
		delete(f.byBoard, "") // a body that was not read could have been any board's
		reporter.ClearAlert(refusalsTopic)
		return
	}
	if f.byBoard == nil {
		f.byBoard = map[string]int{}
	}
	if len(f.byBoard) >= maxBoards && f.byBoard[board] == 0 {
		board = ""
	}
	f.byBoard[board]++
	refused := f.byBoard[board]
	if refused >= refusalsToWarnOf {
		advice := "fix the cause, or pass --accept-all."
		if d.AnswerChosen {
			advice = "leave out --answer."
		}
		reporter.SetAlert(refusalsTopic, status.Warning, fmt.Sprintf(
			"%d Fizzy deliveries in a row were refused. Fizzy will deactivate the webhook after 10, "+
				"once the first is an hour old: %s", refused, advice))
	}
}
