package testkit

import (
	"net/http"
	"slices"
)

// AddBoard adds a board to the account.
func (f *Fizzy) AddBoard(account Account, name string) Board {
	f.mu.Lock()
	defer f.mu.Unlock()
	id := f.newID()
	board := Board{ID: id, Name: name, URL: f.URL + "/" + account.Slug + "/boards/" + id, Account: account}
	f.boards = append(f.boards, board)
	return board
}

// RenameBoard changes a board's name everywhere but in the particulars of past moves. The Board values that a test
// already holds keep working.
func (f *Fizzy) RenameBoard(board Board, name string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	board.Name = name
	f.boards[slices.IndexFunc(f.boards, board.is)] = board
	for i := range f.activities {
		if board.is(f.activities[i].board) {
			f.activities[i].putOn(board)
		}
	}
	for i := range f.webhooks {
		if board.is(f.webhooks[i].Board) {
			f.webhooks[i].Board = board
		}
	}
}

// DeleteBoard removes a board with its events and webhooks.
func (f *Fizzy) DeleteBoard(board Board) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.boards = slices.DeleteFunc(f.boards, board.is)
	f.activities = slices.DeleteFunc(f.activities, func(a activity) bool { return board.is(a.board) })
	f.webhooks = slices.DeleteFunc(f.webhooks, func(h Webhook) bool { return board.is(h.Board) })
}

// SetAccess closes a board to every token, or opens it again. Its events and webhooks are kept meanwhile.
func (f *Fizzy) SetAccess(board Board, open bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.barred[board.ID] = !open
}

func (b Board) is(other Board) bool { return b.ID == other.ID }

// asNow returns a board under its present name.
func (f *Fizzy) asNow(board Board) Board {
	if i := slices.IndexFunc(f.boards, board.is); i >= 0 {
		return f.boards[i]
	}
	return board
}

func (f *Fizzy) canOpen(r *http.Request, b Board) bool {
	return b.Account.Slug == r.PathValue("slug") && !f.barred[b.ID]
}

// boardOf finds the board that a request's path names.
func (f *Fizzy) boardOf(r *http.Request) (board Board, found bool) {
	board = f.asNow(Board{ID: r.PathValue("board")})
	return board, f.canOpen(r, board)
}

func (f *Fizzy) serveBoards(w http.ResponseWriter, r *http.Request) {
	writePage(w, r, f.boards, func(b Board) bool { return f.canOpen(r, b) })
}

func (f *Fizzy) serveBoard(w http.ResponseWriter, r *http.Request) {
	if board, found := f.boardOf(r); found {
		writeJSON(w, http.StatusOK, board)
	} else {
		w.WriteHeader(http.StatusNotFound)
	}
}
