package receiver

import (
	"fmt"
	"net/http"
	"sync"

	"github.com/fizztap/fizztap/internal/status"
)

const (
	runTopic    = "fizzy refusals"
	runToWarnOf = 3
	maxBoards   = 64 // a refused request can name any board
)

// fizzyRuns counts the Fizzy deliveries refused in a row. Each board has its
// own webhook, so a success on one does not end the run on another.
type fizzyRuns struct {
	mu      sync.Mutex
	byBoard map[string]int
}

func (f *fizzyRuns) note(board *status.Reporter, name string, code int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case code == http.StatusOK && len(f.byBoard) == 0:
		return
	case code == http.StatusOK:
		delete(f.byBoard, name)
		delete(f.byBoard, "") // a body that was not read could have been any board's
	case f.byBoard == nil:
		f.byBoard = map[string]int{name: 1}
	case len(f.byBoard) >= maxBoards && f.byBoard[name] == 0:
		f.byBoard[""]++
	default:
		f.byBoard[name]++
	}
	refused := 0
	for _, n := range f.byBoard {
		refused = max(refused, n)
	}
	if refused < runToWarnOf {
		board.ClearAlert(runTopic)
	} else if code != http.StatusOK {
		board.SetAlert(runTopic, status.Warning, fmt.Sprintf(
			"%d Fizzy deliveries in a row were refused. Fizzy will deactivate the webhook after 10, once the first is an hour old: "+
				"fix the cause, or pass --accept-all.", refused))
	}
}
