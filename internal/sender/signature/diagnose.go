package signature

import (
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

const (
	maxDiagnosed = 1 << 20
	// diagnosisBudget limits the bytes that are hashed and rewritten for one delivery, however many secrets there are.
	// Trying variants of the body may use only part of it, so that the other near misses are tried too.
	diagnosisBudget = 256 << 20
	quickBudget     = 2 << 20
	passCost        = 512 // what one HMAC costs besides its text, in bytes
	maxExpected     = 8
)

// Signer is what a diagnosis needs to know of who signed.
type Signer struct {
	Title       string
	NoSecret    string   // why the sender's secret may not be set at all, if there is a reason to think so
	KeyOrders   []string // as reencode.All takes them
	Unknown     bool     // the scheme is only a guess
	Unconfirmed bool     // the scheme is not from the sender's own documents
}

// Diagnose explains why Verify failed, by trying near misses: common mistakes that would give this signature.
// Finding one never makes the request verified. Unless thorough is set, it does only a little work.
func (s *Scheme) Diagnose(r *selector.Request, keys Keys, urls []URL, sender Signer, thorough bool) delivery.Diagnosis {
	d := &diagnoser{
		scheme: s, request: r, sender: sender, claim: s.claim(r),
		given: keys, keys: s.keys(keys.Secrets), urls: urls,
	}
	if len(urls) > 0 {
		d.claim.url = s.signedURL(urls[0].With(r.OriginPath()))
	}
	for _, signature := range d.claim.signatures {
		d.addSpelling(signature, s.format.prefix())
	}
	for _, text := range d.claim.unparsed {
		d.addSpelling(text, "")
	}
	switch {
	case len(r.Body) > maxDiagnosed:
	case thorough:
		d.budget = diagnosisBudget
	default:
		d.budget = quickBudget
	}
	found := d.conclude()
	found.Expected = d.expected()
	return found
}

// diagnoser is one diagnosis in progress.
type diagnoser struct {
	scheme    *Scheme
	request   *selector.Request
	sender    Signer
	claim     claim
	given     Keys
	keys      []key
	urls      []URL
	spellings []spelling // the signatures, read leniently
	budget    int
	cutShort  bool
}

func (d *diagnoser) addSpelling(written, prefix string) {
	if read, ok := readDigest(written); ok {
		read.prefix = prefix + read.prefix
		d.spellings = append(d.spellings, read)
	}
}

// nearMiss is one possible mistake. try returns a sentence about it if it explains the signature, and "" if not.
type nearMiss struct {
	reason delivery.Reason
	try    func(*diagnoser) string
}

var (
	digestMisses = []nearMiss{
		{delivery.BodyChanged, (*diagnoser).bodyDigestDiffers},
		{delivery.BodyChanged, (*diagnoser).bodyChanged},
		{delivery.SecretWhitespace, (*diagnoser).secretWhitespace},
		{delivery.WrongEncoding, (*diagnoser).wrongEncoding},
		{delivery.WrongAlgorithm, (*diagnoser).wrongAlgorithm},
		{delivery.WrongContent, (*diagnoser).wrongContent},
		{delivery.Malformed, (*diagnoser).uncheckable},
		{delivery.Malformed, (*diagnoser).cutOff},
		{delivery.Mismatch, (*diagnoser).mismatch},
	}
	tokenMisses = []nearMiss{
		{delivery.BodyChanged, (*diagnoser).bodyDigestDiffers},
		{delivery.Mismatch, (*diagnoser).tokenMismatch},
	}
	publicMisses = []nearMiss{
		{delivery.Malformed, (*diagnoser).uncheckable},
		{delivery.Mismatch, (*diagnoser).publicMismatch},
	}
)

func (d *diagnoser) conclude() delivery.Diagnosis {
	if !d.scheme.Present(d.request) {
		return delivery.Diagnosis{Detail: d.unsigned()}
	}
	misses := tokenMisses
	switch {
	case d.scheme.isDigest():
		misses = digestMisses
	case d.scheme.kind.IsPublic():
		misses = publicMisses
	}
	var found delivery.Diagnosis
	for i := 0; found.Detail == ""; i++ { // the last of each list always has a sentence
		found = delivery.Diagnosis{Reason: misses[i].reason, Detail: misses[i].try(d)}
	}
	return found
}

func (s *Scheme) isDigest() bool { return s.kind == HMAC || s.kind == PlainHash }

// expected lists the signature that each secret would give. It is empty for a token, as that would show the secret.
func (d *diagnoser) expected() (list []delivery.Expected) {
	s := d.scheme
	if !s.isDigest() || s.missing(d.request, d.claim) != "" || d.sender.Unknown && !s.Present(d.request) {
		return nil
	}
	for _, k := range d.keys {
		if len(list) < maxExpected && (!k.asText || len(list) == 0 || list[len(list)-1].Source != k.source) {
			digest := s.encoding.encode(s.sum(d.request, d.claim, d.request.Body, k.bytes))
			list = append(list, delivery.Expected{Source: k.source, Value: s.format.prefix() + digest})
		}
	}
	return list
}

// match finds a key with which the given scheme, claim and body produce one of the received signatures.
func (d *diagnoser) match(s *Scheme, c claim, keys []key, body []byte) (key, spelling, bool) {
	if !d.receivedAny(s.algorithm) {
		return key{}, spelling{}, false
	}
	for _, k := range keys {
		if !d.spend(len(body), 0) {
			break
		}
		sum := s.sum(d.request, c, body, k.bytes)
		for _, received := range d.spellings {
			if matchesAny([][]byte{received.digest}, sum) {
				return k, received, true
			}
		}
	}
	return key{}, spelling{}, false
}

func (d *diagnoser) receivedAny(a algorithm) bool {
	return slices.ContainsFunc(d.spellings, func(s spelling) bool { return s.algorithm == a })
}

// spend charges the budget for hashing size bytes. It refuses if less than reserve would be left.
func (d *diagnoser) spend(size, reserve int) bool {
	if d.scheme.text.has("form") {
		size *= 64 // parsing and sorting a form is that much slower than hashing it
	}
	cost := size + passCost + len(d.claim.id) + len(d.claim.stamp) + len(d.claim.url)
	if d.budget-cost < reserve {
		d.cutShort = true
		return false
	}
	d.budget -= cost
	return true
}
