package standin

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
)

const pageSize = 15

func (f *Fizzy) handler() http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /my/identity", f.serveIdentity)
	routes.HandleFunc("GET /{slug}/boards", f.serveBoards)
	routes.HandleFunc("GET /{slug}/boards/{board}/webhooks", f.onBoard(f.serveWebhooks))
	routes.HandleFunc("POST /{slug}/boards/{board}/webhooks", f.onBoard(f.serveCreate))
	routes.HandleFunc("DELETE /{slug}/boards/{board}/webhooks/{id}", f.onBoard(f.serveDelete))
	api := f.guard(routes)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.calls = append(f.calls, Call{Method: r.Method, Path: r.URL.Path})
		failure := f.takeFailure(r)
		if failure == nil {
			api.ServeHTTP(w, r)
			return
		}
		if failure.TakesEffect {
			api.ServeHTTP(httptest.NewRecorder(), r)
		}
		failure.answer(w)
	})
}

func (f *Fizzy) takeFailure(r *http.Request) *Failure {
	for i, failure := range f.failures {
		if failure.Method != "" && failure.Method != r.Method || !strings.Contains(r.URL.Path, failure.Path) {
			continue
		}
		if failure.Times--; failure.Times == 0 {
			f.failures = slices.Delete(f.failures, i, i+1)
		}
		return failure
	}
	return nil
}

func (f *Failure) answer(w http.ResponseWriter) {
	if f.Status == 0 {
		// Go's client repeats by itself a GET that got no answer at all.
		w.Header().Set("Content-Length", "1")
		return
	}
	maps.Copy(w.Header(), f.Header)
	w.WriteHeader(f.Status)
	_, _ = io.WriteString(w, f.Body)
}

func (f *Fizzy) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch authorization := r.Header.Get("Authorization"); {
		case authorization == "":
			http.Redirect(w, r, "/session/new", http.StatusFound)
		case authorization != "Bearer "+f.Token:
			w.WriteHeader(http.StatusUnauthorized)
		case r.Header.Get("Accept") != "application/json":
			w.WriteHeader(http.StatusNotAcceptable)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (f *Fizzy) serveIdentity(w http.ResponseWriter, _ *http.Request) {
	accounts := []map[string]string{}
	for _, a := range f.accounts {
		accounts = append(accounts, map[string]string{"id": a.ID, "name": a.Name, "slug": "/" + a.Slug})
	}
	writeJSON(w, http.StatusOK, map[string][]map[string]string{"accounts": accounts})
}

func (f *Fizzy) serveBoards(w http.ResponseWriter, r *http.Request) {
	slug := r.PathValue("slug")
	if !slices.ContainsFunc(f.accounts, func(a Account) bool { return a.Slug == slug }) {
		http.Redirect(w, r, "/session/menu", http.StatusFound)
		return
	}
	writePage(w, r, f.boards, func(b Board) bool { return b.Account.Slug == slug })
}

func (f *Fizzy) onBoard(serve func(http.ResponseWriter, *http.Request, Board)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for _, b := range f.boards {
			if b.ID == r.PathValue("board") && b.Account.Slug == r.PathValue("slug") {
				serve(w, r, b)
				return
			}
		}
		w.WriteHeader(http.StatusNotFound)
	}
}

func (f *Fizzy) serveWebhooks(w http.ResponseWriter, r *http.Request, board Board) {
	writePage(w, r, f.webhooks, func(h Webhook) bool { return h.Board == board })
}

func (f *Fizzy) serveCreate(w http.ResponseWriter, r *http.Request, board Board) {
	var body struct {
		Webhook struct {
			Name    string   `json:"name"`
			URL     string   `json:"url"`
			Actions []string `json:"subscribed_actions"`
		} `json:"webhook"`
	}
	switch hook := &body.Webhook; {
	case r.Header.Get("Content-Type") != "application/json" || json.NewDecoder(r.Body).Decode(&body) != nil:
		w.WriteHeader(http.StatusBadRequest)
	case !strings.HasPrefix(hook.URL, "http://") && !strings.HasPrefix(hook.URL, "https://"):
		writeJSON(w, http.StatusUnprocessableEntity, map[string][]string{"url": {"must use http or https"}})
	default:
		writeJSON(w, http.StatusCreated, f.addWebhook(board, hook.Name, hook.URL, hook.Actions))
	}
}

func (f *Fizzy) serveDelete(w http.ResponseWriter, r *http.Request, board Board) {
	i := slices.IndexFunc(f.webhooks, func(h Webhook) bool { return h.Board == board && h.ID == r.PathValue("id") })
	if i < 0 {
		w.WriteHeader(http.StatusNotFound)
		return
	}
	f.webhooks = slices.Delete(f.webhooks, i, i+1)
	w.WriteHeader(http.StatusNoContent)
}

func writePage[T any](w http.ResponseWriter, r *http.Request, all []T, keep func(T) bool) {
	items := slices.DeleteFunc(append([]T{}, all...), func(item T) bool { return !keep(item) })
	page, _ := strconv.Atoi(r.URL.Query().Get("page"))
	page = max(page, 1)
	items = items[min(len(items), (page-1)*pageSize):]
	if len(items) > pageSize {
		items = items[:pageSize]
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?page=%d>; rel="next"`, r.Host, r.URL.Path, page+1))
	}
	writeJSON(w, http.StatusOK, items)
}

func writeJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value)
}
