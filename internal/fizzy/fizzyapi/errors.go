package fizzyapi

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	tokenAdvice = "set FIZZY_TOKEN to one made in Fizzy under your profile, API, Personal access tokens " +
		"(--register needs Read + Write)"
	maxRetryAfter = time.Hour
	maxQuote      = 200 // characters of the server's words in a message
)

// apiError is a failed call, in words for the user.
type apiError struct {
	message    string
	status     int // of a refusal; 0 when there was no usable answer
	temporary  bool
	retryAfter time.Duration
	cause      error // a context's error, if that ended the call
}

func (e *apiError) Error() string { return e.message }
func (e *apiError) Unwrap() error { return e.cause }

// Temporary reports whether err is worth retrying: a network failure, a 5xx or a 429.
func Temporary(err error) bool {
	failure, ok := errors.AsType[*apiError](err)
	return ok && failure.temporary
}

// Unauthorized reports whether Fizzy refused the token: it is wrong, or read-only and the call was a write.
func Unauthorized(err error) bool { return statusOf(err) == http.StatusUnauthorized }

// RetryAfter returns how long Fizzy asked to be left alone, or zero.
func RetryAfter(err error) time.Duration {
	if failure, ok := errors.AsType[*apiError](err); ok {
		return failure.retryAfter
	}
	return 0
}

// parseRetryAfter reads seconds or a date. A date is measured by the server's own clock, if it gives that.
func parseRetryAfter(header http.Header) time.Duration {
	value := strings.TrimSpace(header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return min(time.Duration(seconds)*time.Second, maxRetryAfter)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return min(max(until.Sub(now), 0), maxRetryAfter)
}

func statusOf(err error) int {
	if failure, ok := errors.AsType[*apiError](err); ok {
		return failure.status
	}
	return 0
}

// withoutToken is the last step of every exported call, since any name or
// message from the server could repeat the token.
func (c *Client) withoutToken(err error) error {
	if err == nil {
		return nil
	}
	var clean apiError
	if failure, ok := errors.AsType[*apiError](err); ok {
		clean = *failure
	}
	clean.message = c.mask(err.Error())
	return &clean
}

func (c *Client) mask(text string) string {
	return strings.ReplaceAll(text, *c.token.Load(), "[token]")
}

// quote masks before it shortens, or the start of a token could remain.
func (c *Client) quote(text string) string {
	text = strings.Join(strings.Fields(c.mask(text)), " ")
	return wording.Cut(text, maxQuote)
}

func (c *Client) unreachable(err error) error {
	host := c.base.Host
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case errors.Is(err, context.Canceled):
		return &apiError{message: "the call to Fizzy was cancelled", cause: context.Canceled}
	case errors.Is(err, context.DeadlineExceeded):
		return &apiError{temporary: true, cause: context.DeadlineExceeded,
			message: fmt.Sprintf("Fizzy at %s did not answer in time: check the network and FIZZY_API_URL", host)}
	case untrusted:
		return &apiError{message: fmt.Sprintf("the certificate of %s is not trusted (%s): "+
			"check FIZZY_API_URL, or add its authority to this system's", host, c.quote(err.Error()))}
	case notTLS:
		return &apiError{message: host + " does not speak https: check the scheme and port in FIZZY_API_URL"}
	default:
		return &apiError{temporary: true,
			message: fmt.Sprintf("cannot reach Fizzy at %s (%s): check the network and FIZZY_API_URL",
				host, c.quote(err.Error()))}
	}
}

func (c *Client) notFizzy(what string) error {
	return fmt.Errorf("%s sent %s: check that FIZZY_API_URL is Fizzy's address", c.base.Host, what)
}

func (c *Client) elsewhere(verb string, target *url.URL) error {
	return fmt.Errorf("%s %s %s, where the token is not sent: if that is your Fizzy, set FIZZY_API_URL to it",
		c.base.Host, verb, c.quote(target.Scheme+"://"+target.Host))
}

func (c *Client) refused(call call, response *http.Response, body []byte) error {
	status := response.StatusCode
	return &apiError{
		message:    c.explain(call, response, body),
		status:     status,
		retryAfter: parseRetryAfter(response.Header),
		temporary:  status >= 500 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout,
	}
}

func (c *Client) explain(call call, response *http.Response, body []byte) string {
	status := response.StatusCode
	missing := status == http.StatusNotFound || status == http.StatusNotAcceptable
	switch {
	case status/100 == 3:
		return c.explainRedirect(call, response)
	case status == http.StatusUnauthorized && call.method == http.MethodGet:
		return fmt.Sprintf("Fizzy at %s does not accept the token (401): %s", c.base.Host, tokenAdvice)
	case status == http.StatusUnauthorized:
		return "the token is read-only, or was just revoked, so it cannot change webhooks (401): " +
			"use --watch, or " + tokenAdvice
	case status == http.StatusForbidden && call.board != "":
		return fmt.Sprintf("only an account admin can manage the webhooks of %q (403): "+
			"set FIZZY_TOKEN to an admin's token, or use --watch, which any member can", call.board)
	case status == http.StatusForbidden:
		return fmt.Sprintf("%s denies this token access (403): check FIZZY_TOKEN, FIZZY_API_URL and --account",
			c.base.Host)
	case missing && call.isFeed:
		return fmt.Sprintf("Fizzy at %s is too old to have an activity feed (%d), which came in April 2026: "+
			"update it, or receive its webhooks with --register alone", c.base.Host, status)
	case missing && call.board != "":
		return fmt.Sprintf("cannot find the webhooks of %q (%d): check that you can open the board given to "+
			"--register; a Fizzy older than March 2026 has no webhook API, so update it or add the webhook by hand",
			call.board, status)
	case missing:
		return fmt.Sprintf("there is no Fizzy API at %s (%d): "+
			"set FIZZY_API_URL to Fizzy's address", c.base, status)
	case status == http.StatusUnprocessableEntity:
		return fmt.Sprintf("Fizzy rejected the webhook for %q (422%s): check --public-url, or try another --tunnel",
			call.board, c.objections(body))
	case status == http.StatusTooManyRequests:
		return "Fizzy is limiting this token's requests (429): wait a minute"
	case status >= 500:
		return fmt.Sprintf("Fizzy at %s is in trouble (%d): try again shortly", c.base.Host, status)
	default:
		return fmt.Sprintf("%s gave the unexpected answer %d: check that FIZZY_API_URL is Fizzy's address",
			c.base.Host, status)
	}
}

func (c *Client) explainRedirect(call call, response *http.Response) string {
	target, err := call.url.Parse(response.Header.Get("Location"))
	if err == nil && (!c.isOwnHost(target) || target.Scheme == "https" && c.base.Scheme == "http") {
		return c.elsewhere("redirects to", target).Error()
	}
	return fmt.Sprintf("Fizzy asked for a sign-in (%d), so the token did not reach it or the account is unknown: "+
		"check FIZZY_TOKEN and --account, and that no proxy drops the Authorization header", response.StatusCode)
}

// objections reads a body like {"url":["is invalid"]} into a clause.
func (c *Client) objections(body []byte) string {
	var fields map[string][]string
	if json.Unmarshal(body, &fields) != nil || len(fields) == 0 {
		return ""
	}
	var parts []string
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		parts = append(parts, field+" "+strings.Join(fields[field], " and "))
	}
	return ", " + c.quote(strings.Join(parts, ", "))
}
