package delivery

import "time"

// Verdict is the outcome of checking a signature. It is empty for a request
// that was refused before its body was read.
type Verdict string

// The verdicts.
const (
	Unchecked Verdict = "unchecked"
	Verified  Verdict = "verified"
	Invalid   Verdict = "invalid"
	Unsigned  Verdict = "unsigned"
	Stale     Verdict = "stale"
	// Fetched is an event that fizztap read from Fizzy's API.
	// Nobody signed it, and no request can be given this verdict.
	Fetched Verdict = "fetched"
)

// Verdicts lists every verdict.
func Verdicts() []Verdict { return []Verdict{Verified, Unchecked, Invalid, Unsigned, Stale, Fetched} }

// Accepted reports whether a delivery with this verdict is answered 200, forwarded and used to describe later ones.
func (v Verdict) Accepted() bool { return v == Verified || v == Unchecked || v == Fetched }

// Trusted reports whether the delivery is known to come from its sender, so that fizztap may sign it for the app.
func (v Verdict) Trusted() bool { return v == Verified || v == Fetched }

// Reason says why a signature is invalid.
type Reason string

// The reasons, in the order in which they are tried.
const (
	BodyChanged      Reason = "body_changed"
	SecretWhitespace Reason = "secret_whitespace"
	WrongEncoding    Reason = "wrong_encoding"
	WrongAlgorithm   Reason = "wrong_algorithm"
	WrongContent     Reason = "wrong_content"
	Malformed        Reason = "malformed"
	Mismatch         Reason = "mismatch"
)

// Diagnosis explains a verdict. It is worked out on arrival, because the
// commands that show it later do not have the secrets.
type Diagnosis struct {
	Reason   Reason     `json:"reason,omitempty"`
	Detail   string     `json:"detail,omitempty"`
	Source   string     `json:"source,omitempty"` // where the matching secret came from
	Owner    string     `json:"owner,omitempty"`  // the sender that the matching secret belongs to, if any
	Expected []Expected `json:"expected,omitempty"`
	// Allowed means that nothing verified it, and the user had asked for such deliveries to be accepted.
	Allowed bool `json:"allowed,omitempty"`

	// How the signature matched, where the sender's name does not say. Signing it again needs these.
	SignatureHeader string `json:"header,omitempty"`
	Algorithm       string `json:"algorithm,omitempty"`
	Signs           string `json:"signs,omitempty"` // the signed text of a scheme that was discovered
	TimeHeader      string `json:"time_header,omitempty"`
	KeyAsText       bool   `json:"key_as_text,omitempty"`
	Unpacked        bool   `json:"unpacked,omitempty"` // the body was signed before it was compressed
	// The URL that was signed is SignedBase and the request's path, which may hold a secret and so is not kept twice.
	SignedBase string `json:"base,omitempty"`
	BareRoot   bool   `json:"bare_root,omitempty"` // the path's only slash was left out

	Arrival
}

// Arrival is what was so when a delivery came. Checking it again does not change that.
type Arrival struct {
	PublicURL string `json:"public_url,omitempty"` // kept only for a sender that signs its URL
	Attempt   int    `json:"attempt,omitempty"`    // from 1; zero if attempts cannot be told apart
	// AnswerDue is set while the sender waits for the app's answer, which is when Status may still change.
	AnswerDue    time.Time     `json:"answer_due,omitzero"`
	AnswerChosen bool          `json:"answer_chosen,omitempty"`
	AnswerDelay  time.Duration `json:"answer_delay,omitempty"`
	// ChangedSince marks a fetched event whose card or comment had changed since it happened.
	ChangedSince bool `json:"outdated,omitempty"`
}

// Expected is the signature that one secret gives for a request.
type Expected struct {
	Source string `json:"source"`
	Value  string `json:"value"`
}
