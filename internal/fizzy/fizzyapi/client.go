// Package fizzyapi is the client of Fizzy's API. It finds boards, reads the
// activity feed, and keeps a webhook pointed at a URL for as long as fizztap runs.
package fizzyapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/forward/loopback"
)

const (
	defaultBaseURL = "https://app.fizzy.do"
	callTimeout    = 15 * time.Second
	listTimeout    = time.Minute
	maxAnswer      = 4 << 20
	maxFeedAnswer  = 64 << 20 // a page holds up to 100 whole cards
	maxPages       = 100
)

var (
	tokenCharacters = regexp.MustCompile(`^[!-~]+$`)
	nextLink        = regexp.MustCompile(`(?i)<([^>]*)>[^<]*;\s*rel="?next\b`)
)

// transport is a variable so that this package's tests can confine it to loopback.
var transport = &http.Transport{
	// A proxy can read plain http, token and all.
	Proxy: func(r *http.Request) (*url.URL, error) {
		if r.URL.Scheme != "https" {
			return nil, nil
		}
		return http.ProxyFromEnvironment(r)
	},
	DialContext:            loopback.Dial,
	ForceAttemptHTTP2:      true,
	MaxResponseHeaderBytes: 64 << 10,
	MaxIdleConnsPerHost:    parallelBoards,
	IdleConnTimeout:        30 * time.Second,
}

// Client sends a token to one origin and nowhere else. No error of its holds the token.
type Client struct {
	base      *url.URL
	account   string // the number of the account that the address named, if any
	isDefault bool   // the user named no address
	token     atomic.Pointer[string]
	timeout   time.Duration
	lastDate  atomic.Pointer[time.Time]
}

// call is one request.
type call struct {
	method string
	url    *url.URL
	body   []byte
	board  string // the name of the board it concerns, if any
	etag   string // of the last answer, to be told if nothing has changed
	isFeed bool
}

// NewClient takes the user's FIZZY_API_URL, where empty means https://app.fizzy.do. It makes no call.
func NewClient(baseURL, token string) (*Client, error) {
	token = strings.TrimSpace(token)
	if token == "" {
		return nil, errors.New("this needs a Fizzy access token: " + tokenAdvice)
	}
	if !tokenCharacters.MatchString(token) {
		return nil, errors.New("the Fizzy token holds a space or a character that no token has: " +
			"copy it again, and check FIZZY_TOKEN")
	}
	base, account, err := parseBaseURL(baseURL)
	if err != nil {
		return nil, err
	}
	c := &Client{base: base, account: account, isDefault: strings.TrimSpace(baseURL) == "", timeout: callTimeout}
	c.token.Store(&token)
	return c, nil
}

// accountInPath finds an account's number. Further down a path, a short number is more likely part of a proxy's prefix.
var accountInPath = regexp.MustCompile(`(?:^/(\d+)|/(\d{7,}))(?:/|$)`)

// parseBaseURL also takes the address of any page in an account, as copied from a browser.
func parseBaseURL(text string) (base *url.URL, account string, err error) {
	errNotPlain := errors.New("FIZZY_API_URL is not a plain http or https URL: write it like " + defaultBaseURL)
	base, err = url.Parse(cmp.Or(strings.TrimRight(strings.TrimSpace(text), "/"), defaultBaseURL))
	if err != nil || base.Scheme != "https" && base.Scheme != "http" || base.Hostname() == "" || base.User != nil {
		return nil, "", errNotPlain
	}
	if match := accountInPath.FindStringSubmatch(base.Path); match != nil {
		prefix, _, _ := strings.Cut(base.Path, match[0])
		base, account = &url.URL{Scheme: base.Scheme, Host: base.Host, Path: prefix}, cmp.Or(match[1:]...)
	}
	if base.RawQuery != "" || base.Fragment != "" {
		return nil, "", errNotPlain
	}
	base.Path = cmp.Or(base.Path, "/")
	return base, account, nil
}

// TakeToken makes c use the token of other from now on, as when its own has been revoked.
func (c *Client) TakeToken(other *Client) { c.token.Store(other.token.Load()) }

// Host is the name and port of the Fizzy that is called.
func (c *Client) Host() string { return c.base.Host }

// LastAnswered is the time of Fizzy's latest 2xx answer, by its own clock. It is zero if none had a date.
func (c *Client) LastAnswered() time.Time { return *cmp.Or(c.lastDate.Load(), &time.Time{}) }

// send makes the call and returns a 2xx answer. It uses the transport directly,
// so no redirect is ever followed.
func (c *Client) send(ctx context.Context, call call) (body []byte, header http.Header, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, call.method, call.url.String(), bytes.NewReader(call.body))
	if err != nil {
		return nil, nil, c.unreachable(err)
	}
	request.Header.Set("Authorization", "Bearer "+*c.token.Load())
	request.Header.Set("Accept", "application/json")
	request.Header.Set("User-Agent", "fizztap")
	if call.body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if call.etag != "" {
		request.Header.Set("If-None-Match", call.etag)
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, nil, c.unreachable(err)
	}
	defer response.Body.Close()
	limit := maxAnswer
	if call.isFeed {
		limit = maxFeedAnswer
	}
	body, err = io.ReadAll(io.LimitReader(response.Body, int64(limit)+1))
	switch {
	case response.StatusCode/100 != 2:
		return nil, nil, c.refused(call, response, body)
	case err != nil:
		return nil, nil, c.unreachable(err)
	case len(body) > limit:
		return nil, nil, c.notFizzy(fmt.Sprintf("an answer of over %d MiB", limit>>20))
	}
	if date, err := http.ParseTime(response.Header.Get("Date")); err == nil {
		c.lastDate.Store(&date)
	}
	return body, response.Header, nil
}

// fetch makes the call and decodes its answer.
func fetch[T any](ctx context.Context, c *Client, call call) (T, http.Header, error) {
	var answer T
	body, header, err := c.send(ctx, call)
	if err == nil && json.Unmarshal(body, &answer) != nil {
		err = c.notFizzy("something other than the JSON expected")
	}
	return answer, header, err
}

// fetchAll follows a list through its pages.
func fetchAll[T any](ctx context.Context, c *Client, first *url.URL, board string) ([]T, error) {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	var all []T
	page := first
	for range maxPages {
		items, header, err := fetch[[]T](ctx, c, call{method: http.MethodGet, url: page, board: board})
		if err != nil {
			return nil, err
		}
		if len(items) == 0 && page != first {
			return all, nil // a page past the end still links to another
		}
		all = append(all, items...)
		if page, err = c.nextPage(page, header); err != nil || page == nil {
			return all, err
		}
	}
	return nil, c.notFizzy("a list that never ends")
}

// nextPage returns nil after the last page.
func (c *Client) nextPage(page *url.URL, header http.Header) (*url.URL, error) {
	match := nextLink.FindStringSubmatch(strings.Join(header.Values("Link"), ","))
	if match == nil {
		return nil, nil
	}
	next, err := page.Parse(match[1])
	if err != nil {
		return nil, c.notFizzy("an unreadable link to the next page")
	}
	if !c.isOwnHost(next) {
		return nil, c.elsewhere("links its next page to", next)
	}
	// Behind a proxy that ends TLS, Fizzy may believe that it speaks http.
	next.Scheme, next.Host, next.User = c.base.Scheme, c.base.Host, nil
	return next, nil
}

func (c *Client) isOwnHost(u *url.URL) bool { return strings.EqualFold(hostOf(u), hostOf(c.base)) }

// hostOf leaves out a port that the scheme implies.
func hostOf(u *url.URL) string {
	if u.Scheme == "https" {
		return strings.TrimSuffix(u.Host, ":443")
	}
	return strings.TrimSuffix(u.Host, ":80")
}
