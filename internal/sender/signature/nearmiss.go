package signature

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// bodyDigestDiffers is for a scheme that signs the body's digest, which shows a change without any guessing.
func (d *diagnoser) bodyDigestDiffers() string {
	if d.scheme.kind != JWT && d.scheme.bodyDigest == nil {
		return ""
	}
	match, digest, ok := d.scheme.findKey(d.request, d.claim, d.given, d.urls)
	if !ok || digest == "" {
		return ""
	}
	return fmt.Sprintf("The secret from %s is right, but the body changed after it was signed: "+
		"it does not have the SHA-256 that was signed. Remove the relay or middleware that rewrites it.", match.Source)
}

func (d *diagnoser) bodyChanged() string {
	s := d.scheme
	if !s.CoversBody() || s.bodyDigest != nil || !d.receivedAny(s.algorithm) || len(d.keys) == 0 || !d.spend(0, 0) {
		return ""
	}
	_, _, asItIs := d.match(s, d.claim, d.keys, d.request.Body)
	if asItIs {
		return "" // the fault is in how the signature is written
	}
	reserve := d.budget / 4
	for how, body := range possibleOriginals(d.request, d.sender.KeyOrders) {
		if !d.spend(len(body), reserve) {
			break
		}
		if k, _, ok := d.match(s, d.claim, d.keys, body); ok {
			return fmt.Sprintf("The secret from %s is right, but the body changed after it was signed: "+
				"the signature matches it %s. "+
				"Remove the relay or middleware that rewrites it, and sign and verify the raw bytes.", k.source, how())
		}
	}
	return ""
}

func (d *diagnoser) secretWhitespace() string {
	for _, tail := range []struct{ text, name string }{
		{"\n", "newline"}, {" ", "space"}, {"\r\n", "CRLF"}, {"\r", "carriage return"}, {"\t", "tab"},
	} {
		padded := slices.Clone(d.keys)
		for i, k := range padded {
			padded[i].bytes = append(slices.Clip(k.bytes), tail.text...)
		}
		if k, _, ok := d.match(d.scheme, d.claim, padded, d.request.Body); ok {
			return fmt.Sprintf("The sender signed with the secret from %s plus a trailing %s. "+
				"Remove it from the sender's copy of the secret.", k.source, tail.name)
		}
	}
	return ""
}

func (d *diagnoser) wrongEncoding() string {
	k, got, ok := d.match(d.scheme, d.claim, d.keys, d.request.Body)
	if !ok || d.uncheckable() != "" {
		return ""
	}
	return fmt.Sprintf("The secret from %s is right, but the digest is written as %s, and %s writes it as %s. "+
		"Change how the sender writes %s.", k.source, describeEncoding(got.prefix, got.encoding), d.sender.Title,
		d.scheme.written(), d.scheme.Place(d.request))
}

func (d *diagnoser) wrongAlgorithm() string {
	for a := range algorithm(len(hashes)) {
		if a == d.scheme.algorithm {
			continue
		}
		guess := *d.scheme
		guess.algorithm = a
		if k, _, ok := d.match(&guess, d.claim, d.keys, d.request.Body); ok {
			return fmt.Sprintf("The secret from %s is right, but the digest was made with %s. "+
				"Sign with %s, as %s does.", k.source, a, d.scheme.algorithm, d.sender.Title)
		}
	}
	return ""
}

var withoutTime = texts(bodyOnly, "{id}.{body}", "v0:{body}")

func (d *diagnoser) wrongContent() string {
	if d.scheme.kind != HMAC {
		return ""
	}
	detail := d.tryTexts(withoutTime, "")
	for _, stamp := range d.timestamps() {
		if detail == "" {
			detail = d.tryTexts(withTime, stamp)
		}
	}
	return detail
}

func (d *diagnoser) tryTexts(guesses []signedText, stamp string) string {
	for _, text := range guesses {
		guess, c := *d.scheme, d.claim
		guess.text, c.stamp = text, stamp
		if k, _, ok := d.match(&guess, c, d.keys, d.request.Body); ok && text.template() != d.scheme.text.template() {
			return fmt.Sprintf("The secret from %s is right, but what was signed is %s, and %s signs %s. "+
				"Change the text that the sender signs.", k.source, text, d.sender.Title, d.scheme.text)
		}
	}
	return ""
}

// timestamps lists the times in the request that a sender might have signed.
func (d *diagnoser) timestamps() []string {
	stamps := []string{d.claim.stamp}
	for _, name := range timeHeaders(d.request) {
		value := d.request.Header.Get(name)
		stamps = append(stamps, value)
		if t, err := time.Parse(time.RFC3339, value); err == nil {
			stamps = append(stamps, strconv.FormatInt(t.Unix(), 10))
		}
	}
	stamps = slices.DeleteFunc(slices.Compact(stamps), func(s string) bool { return s == "" || len(s) > 64 })
	return stamps[:min(len(stamps), maxTimestamps)]
}
