package history

import (
	"database/sql/driver"

	"modernc.org/sqlite"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// joinFizzyStories is a step of format 2. The first release told a card's http links from its https ones,
// and so kept two stories of one card.
const joinFizzyStories = `UPDATE deliveries SET subject = present_subject(subject, url, card)
	WHERE provider = 'fizzy' AND card <> '' AND subject <> present_subject(subject, url, card);`

// storiesByCardID is a step of format 3. A Fizzy card was known by its link, which is now its alias. Each story takes
// the subject of its latest delivery that has the card's id, which is one that has an alias.
const storiesByCardID = `UPDATE deliveries SET subject = present, alias = iif(card <> '', former, 0) FROM (
		SELECT subject AS former, fizzy_subject(headers, body) AS present FROM deliveries JOIN requests USING (seq)
		WHERE seq IN (SELECT max(seq) FROM deliveries WHERE provider = 'fizzy' AND alias <> 0 AND ` + isAccepted + `
			GROUP BY subject)
	) WHERE subject = former AND present <> 0;`

func init() {
	sqlite.MustRegisterDeterministicScalarFunction("fizzy_subject", 2, fizzySubject)
	sqlite.MustRegisterDeterministicScalarFunction("present_subject", 3, presentSubject)
}

// presentSubject takes a row's subject, url and card, and returns the subject that it has in format 2.
func presentSubject(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
	stored, _ := args[0].(int64)
	link, _ := args[1].(string)
	number, _ := args[2].(string)
	if former, present := sender.FormerSubject(link, number); stored == int64(former) {
		return int64(present), nil
	}
	return stored, nil
}

// fizzySubject takes a request's headers and body.
func fizzySubject(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
	headers, _ := args[0].([]byte)
	body, _ := args[1].([]byte)
	d := &delivery.Delivery{Request: delivery.Request{Header: decodeHeader(headers), Body: body}}
	d.Sender = sender.Fizzy
	return int64(sender.BuiltIn().ReadStored(d).Describe(nil).Subject), nil
}
