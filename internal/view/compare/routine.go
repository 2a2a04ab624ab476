package compare

import (
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

var (
	// These keys are matched in snake case.
	idKey   = regexp.MustCompile(`(^|_)(id|uuid|guid|sid|gid|sgid|nonce|etag)$`)
	timeKey = regexp.MustCompile(`(^|_)(at|ts|time|timestamp|date|created|updated|modified)(_ms)?$`)
	// A deadline is a time that someone chose, so a change to it is real.
	deadlineKey = regexp.MustCompile(`(^|_)(due|deadline|scheduled|starts?|ends?)(_|$)`)
	wordStart   = regexp.MustCompile(`([a-z0-9])([A-Z])|-`)

	timestamp = regexp.MustCompile(`^(\d{4}-\d\d-\d\d[T ]|\w{3}, \d\d? \w{3} \d{4} )\d\d:\d\d`)
	unixTime  = regexp.MustCompile(`^\d{9,}(\.\d+)?$`)
	uuid      = regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
	webURL    = regexp.MustCompile(`^https?://\S+$`)
	idInURL   = regexp.MustCompile(`\b/[\w-]*\d[\w-]*`)
)

// isIDOrTime reports whether one id or timestamp gave way to another, alone or in a URL.
// One that appears or turns null is a real difference.
func (d Difference) isIDOrTime() bool {
	before, after := selector.Scalar(gjson.Parse(string(d.Old))), selector.Scalar(gjson.Parse(string(d.New)))
	keys := jsonpath.Keys(d.Path)
	if before == "" || after == "" || len(keys) == 0 {
		return false
	}
	key := strings.ToLower(wordStart.ReplaceAllString(keys[len(keys)-1], "${1}_$2"))
	both := func(form *regexp.Regexp) bool { return form.MatchString(before) && form.MatchString(after) }
	isTime := both(timestamp) || timeKey.MatchString(key) && both(unixTime)
	sameButForIDs := both(webURL) && idInURL.ReplaceAllString(before, "/") == idInURL.ReplaceAllString(after, "/")
	return idKey.MatchString(key) || both(uuid) || sameButForIDs || isTime && !deadlineKey.MatchString(key)
}
