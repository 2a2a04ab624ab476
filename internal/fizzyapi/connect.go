// Package fizzyapi keeps a webhook on Fizzy boards pointed at a URL for as long
// as fizztap runs, and removes it afterwards.
package fizzyapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
)

// Config says where to register, and as whom.
type Config struct {
	// BaseURL is the user's FIZZY_API_URL. Empty means https://app.fizzy.do.
	BaseURL string
	Token   string
	// Account is a name, slug or id. It is needed only when the token has
	// several accounts and no board is given by its URL.
	Account string
	// Boards holds names in any case, ids, URLs, or "all".
	Boards []string
	// Owner is a short, opaque mark of this installation and history file. It
	// goes in the webhook's name, and only webhooks of that name are deleted.
	Owner string
}

// An id from an answer must match this before it goes into a path.
var pathSegment = regexp.MustCompile(`^[\w-]{1,64}$`)

// Connect finds the account and the boards, and proves that their webhooks can
// be listed. It creates nothing.
func Connect(ctx context.Context, c Config) (*Registrar, error) {
	api, err := newClient(c.BaseURL, c.Token)
	if err != nil {
		return nil, err
	}
	r := &Registrar{client: api, name: "fizztap " + strings.TrimSpace(c.Owner)}
	if err := r.connect(ctx, c); err != nil {
		return nil, api.withoutToken(err)
	}
	return r, nil
}

func (r *Registrar) connect(ctx context.Context, c Config) error {
	if strings.TrimSpace(c.Owner) == "" {
		return errors.New("registration needs an owner's mark, to tell its webhooks from those of others")
	}
	wanted, err := parseBoards(c.Boards, strings.TrimSpace(c.BaseURL) == "")
	if err != nil {
		return err
	}
	accounts, err := r.client.accounts(ctx)
	if err != nil {
		return err
	}
	account, err := chooseAccount(accounts, strings.TrimSpace(c.Account), wanted)
	if err != nil {
		return err
	}
	if r.all, err = r.client.boards(ctx, account); err != nil {
		return err
	}
	if r.chosen, err = chooseBoards(r.all, wanted, account); err != nil {
		return err
	}
	return cmp.Or(eachBoard(ctx, r.chosen, func(ctx context.Context, b *board) error {
		_, err := r.ownWebhooks(ctx, b)
		return err
	})...)
}

type account struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Slug string `json:"slug"`
}

func (a account) String() string { return fmt.Sprintf("%q (%s)", a.Name, a.Slug) }

func (c *client) accounts(ctx context.Context) ([]account, error) {
	type identity struct {
		Accounts []account `json:"accounts"`
	}
	me, _, err := fetch[identity](ctx, c, call{method: http.MethodGet, url: c.base.JoinPath("my", "identity")})
	if err != nil {
		return nil, err
	}
	for i := range me.Accounts {
		a := &me.Accounts[i]
		a.Name, a.Slug = c.quote(a.Name), strings.TrimPrefix(a.Slug, "/")
		if !pathSegment.MatchString(a.Slug) {
			return nil, c.notFizzy("an account with an unusable slug")
		}
	}
	return me.Accounts, nil
}

func (c *client) boards(ctx context.Context, a account) ([]*board, error) {
	type listed struct {
		ID   string `json:"id"`
		Name string `json:"name"`
	}
	list := c.base.JoinPath(a.Slug, "boards")
	found, err := fetchAll[listed](ctx, c, list, "")
	if err != nil {
		return nil, err
	}
	var boards []*board
	seen := map[string]bool{} // pages overlap when the order changes between them
	for _, b := range found {
		if !pathSegment.MatchString(b.ID) {
			return nil, c.notFizzy("a board with an unusable id")
		}
		if !seen[b.ID] {
			seen[b.ID] = true
			boards = append(boards, &board{id: b.ID, name: c.quote(b.Name), webhooks: list.JoinPath(b.ID, "webhooks")})
		}
	}
	return boards, nil
}
