package fizzyapi

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const (
	everyBoard = "all"
	maxChoices = 50
)

var boardPath = regexp.MustCompile(`/([\w-]+)/boards/([\w-]+)`)

// wantedBoard is one value of --register.
type wantedBoard struct {
	text string // a name or an id
	slug string // the account, when the board was given by its URL
}

func parseBoards(values []string, defaultHost bool) ([]wantedBoard, error) {
	if len(values) == 0 {
		return nil, errors.New("no board was named: give --register a board's name, id or URL, or all")
	}
	wanted := make([]wantedBoard, len(values))
	for i, value := range values {
		var err error
		if wanted[i], err = parseBoard(value, defaultHost); err != nil {
			return nil, err
		}
	}
	return wanted, nil
}

func parseBoard(value string, defaultHost bool) (wantedBoard, error) {
	value = strings.Join(strings.Fields(value), " ")
	u, err := url.Parse(value)
	if isURL := err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https"); !isURL {
		return wantedBoard{text: value}, nil
	}
	// The token of a self-hosted Fizzy must not go to the hosted one.
	if defaultHost && !strings.EqualFold("https://"+hostOf(u), defaultBaseURL) {
		return wantedBoard{}, fmt.Errorf("the board is on %s, not %s: set FIZZY_API_URL=%s://%[1]s", u.Host, defaultBaseURL, u.Scheme)
	}
	match := boardPath.FindStringSubmatch(u.Path)
	if match == nil || match[1] == "public" {
		return wantedBoard{}, errors.New("the URL given to --register is not a board's: open the board while signed in and copy its address, which has /ACCOUNT/boards/ID")
	}
	return wantedBoard{slug: match[1], text: match[2]}, nil
}

func chooseAccount(accounts []account, named string, wanted []wantedBoard) (account, error) {
	if len(accounts) == 0 {
		return account{}, errors.New("the token belongs to no Fizzy account: check FIZZY_TOKEN and FIZZY_API_URL")
	}
	matches := accounts
	if named != "" {
		matches = lookUp(accounts,
			func(a account) bool { return a.ID == named || a.Slug == strings.Trim(named, "/") },
			func(a account) bool { return strings.EqualFold(a.Name, named) })
	}
	if len(matches) == 0 {
		return account{}, fmt.Errorf("the token has no account %q: give --account one of %s", named, choices(accounts))
	}
	for _, w := range wanted {
		if w.slug == "" {
			continue
		}
		i := slices.IndexFunc(matches, func(a account) bool { return a.Slug == w.slug })
		if i < 0 {
			return account{}, fmt.Errorf("a board's URL is in account %s, not in %s: one run serves one account, so check --register, --account and FIZZY_TOKEN", w.slug, choices(matches))
		}
		matches = matches[i : i+1]
	}
	if len(matches) > 1 {
		return account{}, fmt.Errorf("the token has several accounts: give --account the name or number of one of %s", choices(matches))
	}
	return matches[0], nil
}

func chooseBoards(all []*board, wanted []wantedBoard, in account) ([]*board, error) {
	if len(all) == 0 {
		return nil, fmt.Errorf("the token can open no board in account %s: create one, or check --account", in)
	}
	var chosen []*board
	for _, w := range wanted {
		matches, err := findBoards(all, w.text, in)
		if err != nil {
			return nil, err
		}
		for _, b := range matches {
			if !slices.Contains(chosen, b) {
				chosen = append(chosen, b)
			}
		}
	}
	nameApart(chosen)
	return chosen, nil
}

func findBoards(all []*board, text string, in account) ([]*board, error) {
	matches := lookUp(all,
		func(b *board) bool { return b.id == text },
		func(b *board) bool { return strings.EqualFold(b.name, text) })
	switch {
	case text == everyBoard, len(matches) == 0 && strings.EqualFold(text, everyBoard):
		return all, nil
	case len(matches) == 0:
		return nil, fmt.Errorf("account %s has no board %q that the token can open: give --register one of %s", in, text, choices(all))
	case len(matches) > 1:
		return nil, fmt.Errorf("several boards are called %q: give --register the id of one of %s", text, choices(matches))
	}
	return matches, nil
}

// nameApart adds the id to boards that share a name, since callers tell secrets apart by it.
func nameApart(boards []*board) {
	count := map[string]int{}
	for _, b := range boards {
		count[b.name]++
	}
	for _, b := range boards {
		if count[b.name] > 1 {
			b.name += " (" + b.id + ")"
		}
	}
}

// lookUp returns the item with the id, or else all that have the name.
func lookUp[T any](items []T, hasID, hasName func(T) bool) []T {
	if i := slices.IndexFunc(items, hasID); i >= 0 {
		return items[i : i+1]
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !hasName(item) })
}

func choices[T fmt.Stringer](items []T) string {
	var names []string
	for _, item := range items[:min(len(items), maxChoices)] {
		names = append(names, item.String())
	}
	if more := len(items) - maxChoices; more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(names, ", ")
}
