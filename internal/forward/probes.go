package forward

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/pretty"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/provider"
)

const (
	fixEvent      = "Answer 2xx to every event, even one that you ignore, and see the handler's log for why it did not."
	fixHandshake  = "Answer url_verification with its challenge."
	fixUnknown    = "Answer 2xx to an action that you do not know: senders add new ones, and count anything else as a failure."
	fixExtra      = "Ignore fields that you do not know: senders add them without notice."
	fixDuplicate  = "Answer 2xx to a delivery that you have seen before, and do its work only once."
	fixAllRefused = "Nothing that was well signed got through. Check that --secret is the handler's, that the URL and --provider are right, " +
		"that the route needs no login or CSRF token, and that the HMAC is over the raw body."
	fixNoRoute = "Nothing takes a POST at that path. Put the handler's path in the URL, as in localhost:3000/webhooks."
	fixRawBody = "Compute the HMAC over the raw request bytes, before parsing. " +
		"JSON.stringify(req.body) and its like give other bytes than those that were signed."
	fixVerify         = "Verify the signature on every request, over the raw body, and answer 401 if it does not match."
	fixMissing        = "Answer 401 when the signature header is missing: do not skip the check."
	fixShort          = "Compare the whole signature, not a prefix of it."
	fixOld            = "Refuse a signed timestamp that is outside the sender's tolerance, or a captured request can be replayed."
	fixRedirect       = "Use the final URL, and exempt the route from login, https and trailing-slash redirects."
	fixCrashOnForgery = "Answer 401 to a signature that does not match, instead of throwing."
	fixCrashOnMissing = "Check that the signature header is there before using it, and answer 401 if not."
	fixCrashOnShort   = "Compare lengths first, and answer 401 if they differ: a constant-time compare such as crypto.timingSafeEqual throws on unequal lengths."
)

// probe is one request to the handler, and what should come of it.
type probe struct {
	name          string
	request       delivery.Request
	times         int
	forged        bool   // it should be refused
	respelt       bool   // parsing and serialising would change its body
	echo          string // text that the answer must hold
	fix, crashFix string
	result        Result
}

func (p *probe) refused() bool { return p.result.Status >= 400 && p.result.Status < 500 }

func (p *probe) timedOut(sender provider.Profile) bool {
	return p.result.Status == 0 && p.result.Took > sender.Timeout*9/10
}

func (p *probe) passed() bool {
	if p.forged {
		return p.refused()
	}
	return p.result.Result().OK() && bytes.Contains(p.result.Body, []byte(p.echo))
}

// prober builds probes, and keeps the first error so that the list below reads as a list.
type prober struct {
	secret string
	probes []*probe
	err    error
}

func (b *prober) add(name string, m *provider.Message, fix string) *probe {
	return b.addSigned(name, m, b.secret, time.Now(), fix)
}

func (b *prober) addSigned(name string, m *provider.Message, secret string, at time.Time, fix string) *probe {
	request, err := m.WithNewID().SignAfresh(secret, at)
	if b.err == nil {
		b.err = err
	}
	p := &probe{name: name, request: request, times: 1, fix: fix, forged: strings.HasPrefix(name, "refuses")}
	p.respelt = bytes.Contains(m.Body, []byte(`\u`)) || !bytes.Equal(pretty.Ugly(m.Body), m.Body)
	b.probes = append(b.probes, p)
	return p
}

func probesFor(samples []*provider.Message, secret string) ([]*probe, error) {
	b := &prober{secret: secret}
	for _, m := range samples {
		p := b.add("accepts "+m.Describe(nil).Action, m, fixEvent)
		if p.echo = m.Handshake(); p.echo != "" {
			p.fix = fixHandshake
		}
	}
	// The rest use the plainest event, so that each fails for its own reason only.
	events := slices.DeleteFunc(slices.Clone(samples), func(m *provider.Message) bool { return m.Handshake() != "" })
	plain := events[max(0, slices.IndexFunc(events, func(m *provider.Message) bool { return !bytes.Contains(m.Body, []byte(`\u`)) }))]
	plain = plain.WithJSON(string(pretty.Ugly(plain.Body)))
	withField := func(field string) *provider.Message {
		return plain.WithJSON(strings.TrimSuffix(string(plain.Body), "}") + "," + field + "}")
	}

	b.add("accepts an unknown action", plain.WithAction("made_up_by_fizztap"), fixUnknown)
	b.add("accepts extra fields", withField(`"added_later":{"list":[1,2]}`), fixExtra)
	b.add("accepts a duplicate", plain, fixDuplicate).times = 2
	// No new field, which a strict parser would refuse for another reason; and no serialiser writes this.
	b.add("accepts a body that changes when re-serialised", plain.WithJSON(strings.Replace(string(plain.Body), `":`, `"  :  `, 1)), fixRawBody)
	if b.err != nil {
		return nil, b.err
	}
	b.addForgeries(plain)
	return b.probes, b.err
}

// addForgeries ends with the two that most often crash a handler, so that a crash hides little.
func (b *prober) addForgeries(m *provider.Message) {
	changed := b.add("refuses a changed body", m, fixVerify)
	changed.request.Body = withOneLetterChanged(changed.request.Body)
	b.addSigned("refuses a wrong secret", m, "whsec_"+base64.StdEncoding.EncodeToString([]byte(rand.Text())), time.Now(), fixVerify)
	signing := m.Signing()
	if signing.Tolerance > 0 {
		b.addSigned("refuses an old timestamp", m, b.secret, time.Now().Add(-signing.Tolerance-time.Hour), fixOld)
	}
	missing := b.add("refuses a missing signature", m, fixMissing)
	missing.request.Header.Del(signing.Header)
	missing.crashFix = fixCrashOnMissing

	short := b.add("refuses a short signature", m, fixShort)
	const cut = 12 // what is left is still valid hex or base64
	whole := short.request.Header.Get(signing.Header)
	short.request.Header.Set(signing.Header, whole[:len(whole)-cut])
	short.crashFix = fixCrashOnShort
}

// withOneLetterChanged alters the last string value, so that the body is still valid JSON of the same length.
func withOneLetterChanged(body []byte) []byte {
	changed := bytes.Clone(body)
	at := bytes.LastIndex(body, []byte(`":"`)) + len(`":"`)
	if changed[at] = 'x'; body[at] == 'x' {
		changed[at] = 'y'
	}
	return changed
}
