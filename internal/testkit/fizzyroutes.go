package testkit

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

var pageSizes = []int{15, 30, 50, 100}

func (f *Fizzy) handler() http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /my/identity", f.serveIdentity)
	routes.HandleFunc("GET /{slug}/boards", f.inAccount(f.serveBoards))
	routes.HandleFunc("GET /{slug}/boards/{board}", f.inAccount(f.serveBoard))
	routes.HandleFunc("GET /{slug}/users", f.inAccount(f.serveUsers))
	routes.HandleFunc("GET /{slug}/activities", f.inAccount(f.serveActivities))
	routes.HandleFunc("GET /{slug}/boards/{board}/webhooks", f.onBoard(f.serveWebhooks))
	routes.HandleFunc("POST /{slug}/boards/{board}/webhooks", f.onBoard(f.serveCreate))
	routes.HandleFunc("GET /{slug}/boards/{board}/webhooks/{id}", f.onWebhook(f.serveWebhook))
	routes.HandleFunc("DELETE /{slug}/boards/{board}/webhooks/{id}", f.onWebhook(f.serveDelete))
	routes.HandleFunc("POST /{slug}/boards/{board}/webhooks/{id}/activation", f.onWebhook(f.serveActivation))
	routes.HandleFunc("GET /{slug}/boards/{board}/webhooks/{id}/deliveries", f.onWebhook(f.serveAttempts))
	api := f.guard(routes)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.mu.Lock()
		beforeCall := f.beforeCall
		f.mu.Unlock()
		if beforeCall != nil {
			beforeCall(r)
		}
		f.mu.Lock()
		defer f.mu.Unlock()
		f.calls = append(f.calls, Call{Method: r.Method, Path: r.URL.Path})
		w.Header().Set("Date", f.clock.Format(http.TimeFormat))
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
		token := tokenOf(r)
		mayRead := token == f.ReadOnlyToken || token == f.MemberToken
		switch {
		case token == "":
			http.Redirect(w, r, "/session/new", http.StatusFound)
		case token != f.Token && (!mayRead || r.Method != http.MethodGet):
			w.WriteHeader(http.StatusUnauthorized)
		case r.Header.Get("Accept") != "application/json":
			w.WriteHeader(http.StatusNotAcceptable)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func tokenOf(r *http.Request) string {
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

func (f *Fizzy) serveIdentity(w http.ResponseWriter, r *http.Request) {
	type membership struct {
		ID   string            `json:"id"`
		Name string            `json:"name"`
		Slug string            `json:"slug"`
		User map[string]string `json:"user"`
	}
	role := "owner"
	if tokenOf(r) == f.MemberToken {
		role = "member"
	}
	accounts := []membership{}
	for _, a := range f.accounts {
		accounts = append(accounts, membership{a.ID, a.Name, "/" + a.Slug, map[string]string{"role": role}})
	}
	writeJSON(w, http.StatusOK, map[string][]membership{"accounts": accounts})
}

func (f *Fizzy) inAccount(serve http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if slices.ContainsFunc(f.accounts, func(a Account) bool { return a.Slug == r.PathValue("slug") }) {
			serve(w, r)
		} else {
			http.Redirect(w, r, "/session/menu", http.StatusFound)
		}
	}
}

// writePage answers with one page of the items that are kept. It has the faults of Fizzy's paging:
// a page past the end still links to another, and a link keeps only the last value of a parameter.
func writePage[T any](w http.ResponseWriter, r *http.Request, all []T, keep func(T) bool) {
	items := slices.DeleteFunc(append([]T{}, all...), func(item T) bool { return !keep(item) })
	page, _ := strconv.Atoi(r.URL.Query().Get("page"))
	page = max(page, 1)
	start, end := 0, 0
	for i := range page {
		start, end = end, end+pageSizes[min(i, len(pageSizes)-1)]
	}
	if end < len(items) || page > 1 && start >= len(items) {
		next := url.Values{}
		for name, values := range r.URL.Query() {
			next.Set(name, values[len(values)-1])
		}
		next.Set("page", strconv.Itoa(page+1))
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?%s>; rel="next"`, r.Host, r.URL.Path, next.Encode()))
	}
	items = items[min(start, len(items)):min(end, len(items))]
	body, _ := json.Marshal(items) // the stand-in's own types always encode
	etag := fmt.Sprintf(`W/"%x"`, sha256.Sum256(body))
	w.Header().Set("ETag", etag)
	if r.Header.Get("If-None-Match") == etag {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(body)
}

func everything[T any](T) bool { return true }

func writeJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value)
}
