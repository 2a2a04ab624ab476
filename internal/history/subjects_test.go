package history

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestAnUpgradeJoinsTheHTTPAndHTTPSStoriesOfACard(t *testing.T) {
	subject := func(account, number string) delivery.Subject {
		return delivery.SubjectOf("fizzy", account, "number", number)
	}
	plain, secure := subject("http://fizzy.test/1", "9"), subject("https://fizzy.test/1", "9")
	path := version1With(t, fmt.Sprintf(`INSERT INTO deliveries
		SELECT column1, 0, 200, 'verified', 0, 0, column2, 0, 0, 1, 'fizzy', '', '', '', '', '9',
			column1, 'POST', '', column3, '{}', '/', ''
		FROM (VALUES (1, %d, 'http://fizzy.test/1/cards/9'), (2, %d, 'https://fizzy.test/1/cards/9'),
			(3, %[1]d, 'https://fizzy.test/1/cards/9/comments/c1'),
			(4, 7, 'http://other.test/1/cards/9'))`, plain, secure))
	var got []delivery.Subject
	for d, err := range openAt(t, path, Read, DefaultLimits()).Scan(t.Context(), Span{}, delivery.RowOnly) {
		must(t, err)
		got = append(got, d.Subject)
	}
	if want := []delivery.Subject{secure, secure, secure, 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
