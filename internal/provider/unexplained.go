package provider

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/secret"
)

// The sentences for a signature that no near miss explains. They claim only what was seen.

func (q *inquiry) unsigned() string {
	missing := "no " + q.scheme.header + " header"
	if _, unknown := q.m.sender.(generic); unknown {
		missing = "no header that holds a signature"
	}
	return "A secret is set, but the request has " + missing + ". " +
		"Give the sender the secret and check that no proxy drops the header, or pass --accept-all."
}

// unusable says why the signed text cannot be put together, if it cannot.
func (q *inquiry) unusable() string {
	if part := q.scheme.missing(q.claim); part != "" {
		return fmt.Sprintf("The signature cannot be checked, because %s is missing. Check that no proxy drops it.", part)
	}
	if q.scheme.unreadableTime(q.claim) {
		return "The signature cannot be checked, because its timestamp is not a number. Send the time in Unix seconds."
	}
	return ""
}

func (q *inquiry) malformed() string {
	if why := q.unusable(); why != "" {
		return why
	}
	if q.receivedAny(q.scheme.algorithm) {
		return ""
	}
	length := len(q.scheme.encoding.encode(make([]byte, q.scheme.algorithm.size())))
	return fmt.Sprintf("%s is cut off or unreadable: it should hold %d characters of %s, and it is %d bytes long. "+
		"Check what the sender puts in it.", q.scheme.header, length, spell(q.scheme.prefix, q.scheme.encoding),
		len(q.m.Header.Get(q.scheme.header)))
}

func (q *inquiry) mismatch() string {
	var tried, skipped []string
	for _, source := range secret.Sources(q.secrets) {
		if slices.ContainsFunc(q.keys, func(k key) bool { return k.source == source }) {
			tried = append(tried, source)
		} else {
			skipped = append(skipped, source)
		}
	}
	detail := words(
		"No secret matches"+around(" (from ", strings.Join(tried, ", "), ")")+".",
		around("Skipped, as this scheme cannot use them: ", strings.Join(skipped, ", "), "."),
		"Either the secret is wrong or the body was changed on the way.",
		"Copy the secret from the sender again, and take out any relay between.")
	switch {
	case len(q.m.Body) > maxDiagnosed:
		detail += " Near misses are not tried on a body over 1 MiB."
	case q.cutShort:
		detail += " Not every near miss was tried, to bound the work."
	}
	return detail
}
