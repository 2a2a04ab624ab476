package appanswer

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

const (
	blockedHost = "the app blocks the request's host: allow that name in the app (config.hosts in Rails), " +
		"or pass --header 'Host: localhost'"
	csrfCheck = "a CSRF check refused the request: " +
		"exempt the webhook's route from it (skip_forgery_protection in Rails)"
	wantsHTTPS = "that port expects https: write https:// before the address"
)

// clue is a cause that an error page gives away. The first that fits is taken.
type clue struct {
	statuses []int
	words    []string // any of them, in lower case
	cause    string
}

var clues = []clue{
	{[]int{400, 403, 421}, []string{
		"blocked host", "host not permitted", "disallowedhost", "invalid host", "invalid http_host", "allowedhosts",
		"invalid hostname",
	}, blockedHost},
	{[]int{400}, []string{"sent to https port", "to an https server", "ssl-enabled server"}, wantsHTTPS},
	{[]int{400, 403, 419, 422}, []string{
		"invalidauthenticitytoken", "invalidcrossoriginrequest", "csrf token", "csrf verification", "csrf validation",
		"invalidcsrftoken", "page expired",
	}, csrfCheck},
}

// What a status most often means when the page says nothing more.
var byStatus = map[int]string{
	http.StatusForbidden: "a blocked host, a CSRF check or a login may be in front of the handler, " +
		"or else it refused the signature: see the app's log",
	http.StatusUnprocessableEntity: "Rails answers 422 when its CSRF check fails: " +
		"exempt the webhook's route (skip_forgery_protection), or else see the app's log",
	419: csrfCheck, // Laravel's own
}

// Cause names the likely reason for an answer that is not 2xx, and a way out.
// It is "" if there is nothing to add to the status.
func Cause(o delivery.Outcome) string {
	switch {
	case o.Status/100 == 3:
		return redirect(o)
	case o.Status/100 != 4:
		return ""
	case o.Status == http.StatusNotFound || o.Status == http.StatusMethodNotAllowed:
		return "the app has no route for this request to " + pathOf(o.URL) +
			": put the handler's path in the URL, as in localhost:3000/webhooks"
	}
	page := strings.ToLower(string(o.Body))
	inPage := func(word string) bool { return strings.Contains(page, word) }
	for _, c := range clues {
		if slices.Contains(c.statuses, o.Status) && slices.ContainsFunc(c.words, inPage) {
			return c.cause
		}
	}
	if o.RefusesSignature() {
		return ""
	}
	return byStatus[o.Status]
}

// CauseFor is Cause for a stored delivery. Only fizztap can know that a signature which the app refused was good.
func CauseFor(d *delivery.Delivery, f delivery.Forward) string {
	cause := Cause(f.Outcome)
	mayBeSignature := f.RefusesSignature() || f.Status == http.StatusBadRequest || f.Status == http.StatusForbidden
	vouched := d.Verdict == delivery.Verified || d.Verdict == delivery.Fetched && f.Resigned
	if !mayBeSignature || !vouched || cause != "" && cause != byStatus[f.Status] {
		return cause
	}
	const reasons = "holds another secret, parses the body before it verifies, or has a login in front of the handler"
	switch {
	case f.Resigned:
		return "fizztap signed it rightly, so the app probably " + reasons
	case secret.WasIssued(d.Source):
		return "it is signed with a secret that Fizzy made for this run: pass --sign-with and the app's own secret"
	case f.SentAt.Sub(d.ReceivedAt) > usualTolerance:
		return "its signature was good when it came, but may be too old by now. Or else the app " + reasons
	}
	return "its signature is good, so the app probably " + reasons
}

const usualTolerance = 5 * time.Minute

func redirect(o delivery.Outcome) string {
	location := o.Header.Get("Location")
	if location == "" {
		return "the app answered with a redirect, which senders do not follow"
	}
	advice := "use the final URL, or exempt the route from login and other redirects"
	if strings.HasPrefix(location, "https://") && strings.HasPrefix(o.URL, "http://") &&
		pathOf(location) == pathOf(o.URL) {
		advice = "it wants https, so use that, or pass --header 'X-Forwarded-Proto: https'"
	}
	return fmt.Sprintf("the app redirects to %.200s, and senders follow no redirect: %s", location, advice)
}

func pathOf(address string) string {
	path, _, _ := strings.Cut(delivery.Request{Path: address}.OriginPath(), "?")
	return fmt.Sprintf("%.200s", path)
}
