package history

import (
	"database/sql/driver"

	"modernc.org/sqlite"

	"github.com/fizztap/fizztap/internal/sender"
)

// joinFizzyStories is a step of format 2. The first release told a card's http links from its https ones,
// and so kept two stories of one card.
const joinFizzyStories = `UPDATE deliveries SET subject = present_subject(subject, url, card)
	WHERE provider = 'fizzy' AND card <> '' AND subject <> present_subject(subject, url, card);`

func init() {
	sqlite.MustRegisterDeterministicScalarFunction("present_subject", 3, presentSubject)
}

// presentSubject takes a row's subject, url and card, and returns the subject that it would be given today.
func presentSubject(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
	stored, _ := args[0].(int64)
	link, _ := args[1].(string)
	number, _ := args[2].(string)
	if former, present := sender.FormerSubject(link, number); stored == int64(former) {
		return int64(present), nil
	}
	return stored, nil
}
