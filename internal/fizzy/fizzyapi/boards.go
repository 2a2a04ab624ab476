package fizzyapi

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// An id from an answer must match this before it goes into a path.
var pathSegment = regexp.MustCompile(`^[\w-]{1,64}$`)

// Account is an account that the token's user belongs to.
type Account struct {
	ID, Name string
	Slug     string // the number in the account's URLs
	Admin    bool   // the user may manage its webhooks
}

func (a Account) String() string { return fmt.Sprintf("%q (%s)", a.Name, a.Slug) }

// Board is a board that the token's user can open.
type Board struct {
	ID, Name string
	Account  Account
}

func (b Board) String() string { return fmt.Sprintf("%q (%s)", b.Name, b.ID) }

// Selection is how the user named some boards of one account.
type Selection struct {
	// Account is a name, slug or id. It is needed only when the token has
	// several accounts and no board is given by its URL.
	Account string
	// Boards holds names in any case, ids, URLs, or "all".
	Boards []string
	// GivenTo is the flag or command that took the boards, for messages.
	GivenTo string
}

// Find returns the boards that s names, each once.
func (c *Client) Find(ctx context.Context, s Selection) (boards []Board, err error) {
	defer func() { err = c.withoutToken(err) }()
	wanted, err := s.parseBoards(c.isDefault)
	if err != nil {
		return nil, err
	}
	accounts, err := c.Accounts(ctx)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(wanted, func(w wantedBoard) bool { return w.slug != "" }) {
		s.Account = cmp.Or(s.Account, c.account)
	}
	account, err := s.chooseAccount(accounts, wanted)
	if err != nil {
		return nil, err
	}
	all, err := c.Boards(ctx, account)
	if err != nil {
		return nil, err
	}
	return s.chooseBoards(all, wanted, account)
}

// Accounts lists the token's accounts.
func (c *Client) Accounts(ctx context.Context) ([]Account, error) {
	type identity struct {
		Accounts []struct {
			ID, Name, Slug string
			User           struct{ Role string }
		}
	}
	me, _, err := fetch[identity](ctx, c, call{method: http.MethodGet, url: c.base.JoinPath("my", "identity")})
	if err != nil {
		return nil, c.withoutToken(err)
	}
	var accounts []Account
	for _, a := range me.Accounts {
		slug := strings.TrimPrefix(a.Slug, "/")
		if !pathSegment.MatchString(slug) {
			return nil, c.notFizzy("an account with an unusable slug")
		}
		isAdmin := a.User.Role == "owner" || a.User.Role == "admin"
		accounts = append(accounts, Account{ID: a.ID, Name: c.quote(a.Name), Slug: slug, Admin: isAdmin})
	}
	return accounts, nil
}

// named is a board or a user in a list.
type named struct{ ID, Name string }

// Boards lists the boards of the accounts.
func (c *Client) Boards(ctx context.Context, accounts ...Account) ([]Board, error) {
	var boards []Board
	seen := map[string]bool{} // pages overlap when the order changes between them
	for _, account := range accounts {
		found, err := fetchAll[named](ctx, c, c.base.JoinPath(account.Slug, "boards"), "")
		if err != nil {
			return nil, c.withoutToken(err)
		}
		for _, b := range found {
			if !pathSegment.MatchString(b.ID) {
				return nil, c.notFizzy("a board with an unusable id")
			}
			if !seen[b.ID] {
				seen[b.ID] = true
				boards = append(boards, Board{ID: b.ID, Name: c.quote(b.Name), Account: account})
			}
		}
	}
	return boards, nil
}

// IsGone reports whether a board was deleted, or closed to the token's user. Fizzy does not tell the two apart.
func (c *Client) IsGone(ctx context.Context, b Board) bool {
	_, _, err := c.send(ctx, call{method: http.MethodGet, url: c.base.JoinPath(b.Account.Slug, "boards", b.ID)})
	return statusOf(err) == http.StatusNotFound || statusOf(err) == http.StatusForbidden
}

// UserNames returns the names of an account's users, by id.
func (c *Client) UserNames(ctx context.Context, account Account) (map[string]string, error) {
	users, err := fetchAll[named](ctx, c, c.base.JoinPath(account.Slug, "users"), "")
	names := map[string]string{}
	for _, user := range users {
		names[user.ID] = c.quote(user.Name)
	}
	return names, c.withoutToken(err)
}
