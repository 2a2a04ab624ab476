package fizzyapi

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	everyBoard = "all"
	maxChoices = 10
	maxNames   = 3
)

var boardPath = regexp.MustCompile(`/([\w-]+)/boards/([\w-]+)`)

// wantedBoard is one board as the user named it.
type wantedBoard struct {
	text string // a name or an id
	slug string // the account, when the board was given by its URL
}

func (s Selection) parseBoards(defaultHost bool) ([]wantedBoard, error) {
	if len(s.Boards) == 0 {
		return nil, fmt.Errorf("no board was named: give %s a board's name, id or URL, or all", s.GivenTo)
	}
	wanted := make([]wantedBoard, len(s.Boards))
	for i, value := range s.Boards {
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
		return wantedBoard{}, fmt.Errorf("the board is on %s, not %s: set FIZZY_API_URL=%s://%[1]s",
			u.Host, defaultBaseURL, u.Scheme)
	}
	match := boardPath.FindStringSubmatch(u.Path)
	if match == nil || match[1] == "public" {
		return wantedBoard{}, errors.New("the URL is not a board's: " +
			"open the board while signed in and copy its address, which has /ACCOUNT/boards/ID")
	}
	return wantedBoard{slug: match[1], text: match[2]}, nil
}

func (s Selection) chooseAccount(accounts []Account, wanted []wantedBoard) (Account, error) {
	named := strings.TrimSpace(s.Account)
	if len(accounts) == 0 {
		return Account{}, errors.New("the token belongs to no Fizzy account: check FIZZY_TOKEN and FIZZY_API_URL")
	}
	matches := accounts
	if named != "" {
		matches = lookUp(accounts,
			func(a Account) bool { return a.ID == named || a.Slug == strings.Trim(named, "/") },
			func(a Account) bool { return strings.EqualFold(a.Name, named) })
	}
	if len(matches) == 0 {
		return Account{}, fmt.Errorf("the token has no account %q: give --account one of %s", named, choices(accounts))
	}
	for _, w := range wanted {
		if w.slug == "" {
			continue
		}
		i := slices.IndexFunc(matches, func(a Account) bool { return a.Slug == w.slug })
		if i < 0 {
			return Account{}, fmt.Errorf("a board's URL is in account %s, not in %s: one run serves one account, "+
				"so check %s, --account and FIZZY_TOKEN", w.slug, choices(matches), s.GivenTo)
		}
		matches = matches[i : i+1]
	}
	if len(matches) > 1 {
		return Account{}, fmt.Errorf("the token has several accounts: give --account the name or number of one of %s",
			choices(matches))
	}
	return matches[0], nil
}

func (s Selection) chooseBoards(all []Board, wanted []wantedBoard, in Account) ([]Board, error) {
	if len(all) == 0 {
		return nil, fmt.Errorf("the token can open no board in account %s: create one, or check --account", in)
	}
	var chosen []Board
	for _, w := range wanted {
		matches, err := s.findBoards(all, w.text, in)
		if err != nil {
			return nil, err
		}
		for _, b := range matches {
			if !slices.Contains(chosen, b) {
				chosen = append(chosen, b)
			}
		}
	}
	return chosen, nil
}

func (s Selection) findBoards(all []Board, text string, in Account) ([]Board, error) {
	matches := lookUp(all,
		func(b Board) bool { return b.ID == text },
		func(b Board) bool { return strings.EqualFold(b.Name, text) })
	switch {
	case meansAll(text, all):
		return all, nil
	case len(matches) == 0:
		return nil, fmt.Errorf("account %s has no board %q that the token can open: give %s one of %s",
			in, text, s.GivenTo, choices(likeliestFirst(all, text)))
	case len(matches) > 1:
		return nil, fmt.Errorf("several boards are called %q: give %s the id of one of %s",
			text, s.GivenTo, choices(matches))
	}
	return matches, nil
}

// MeansAll reports whether the names that Find was given, and found these boards for, ask for every board.
func MeansAll(names []string, found []Board) bool {
	return slices.ContainsFunc(names, func(name string) bool { return meansAll(strings.TrimSpace(name), found) })
}

// meansAll lets "All" name a board that is called that.
func meansAll(text string, boards []Board) bool {
	isCalledThat := func(b Board) bool { return strings.EqualFold(b.Name, text) }
	return text == everyBoard || strings.EqualFold(text, everyBoard) && !slices.ContainsFunc(boards, isCalledThat)
}

// likeliestFirst orders boards by how like text their names are, since only a few are offered.
func likeliestFirst(boards []Board, text string) []Board {
	text = strings.ToLower(text)
	distance := func(b Board) int {
		name := strings.ToLower(b.Name)
		if strings.Contains(name, text) {
			return 0
		}
		return levenshtein.ComputeDistance(name, text)
	}
	return slices.SortedStableFunc(slices.Values(boards), func(a, b Board) int { return distance(a) - distance(b) })
}

// lookUp returns the item with the id, or else all that have the name.
func lookUp[T any](items []T, hasID, hasName func(T) bool) []T {
	if i := slices.IndexFunc(items, hasID); i >= 0 {
		return items[i : i+1]
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !hasName(item) })
}

func choices[T fmt.Stringer](items []T) string { return wording.FirstFew(items, maxChoices) }

// Names lists the boards' names.
func Names(boards []Board) []string {
	names := make([]string, len(boards))
	for i, b := range boards {
		names[i] = b.Name
	}
	return names
}

// Summarize names a few boards for a notice, and counts the rest.
func Summarize(names []string) string {
	if len(names) > maxNames {
		return wording.FirstFew(names, maxNames-1) + " boards"
	}
	return strings.Join(names, ", ")
}
