package check

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/pretty"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
)

// probe is one check: the requests to send, and the answer that they should get.
type probe struct {
	name     string
	messages []*sender.Message
	// sign makes each request when its turn comes, so that a slow handler does not leave a timestamp stale.
	sign          signStep
	copies        int    // how many of each request go out at the same moment
	forged        bool   // it should be refused
	echo          string // text that the answer must hold
	fix, crashFix string

	signedURL string
	results   []forward.Result
	result    forward.Result // the first that is wrong, or else the last
}

func (p *probe) run(ctx context.Context, to forward.Target, timeout time.Duration) error {
	for _, m := range p.messages {
		m = to.Prepare(m)
		request, err := p.sign(m)
		if err != nil {
			return err
		}
		p.signedURL = to.Hide(m.SignedURL(request.Path))
		results := make([]forward.Result, p.copies)
		var sending sync.WaitGroup
		for i := range results {
			sending.Go(func() { results[i] = to.Send(ctx, request, timeout) })
		}
		sending.Wait()
		p.results = append(p.results, results...)
		for _, p.result = range results {
			if !p.passed() {
				return nil
			}
		}
	}
	return nil
}

func (p *probe) refused() bool { return p.result.Status >= 400 && p.result.Status < 500 }

func (p *probe) timedOut(from *sender.Sender) bool {
	return p.result.Status == 0 && p.result.Took > from.Timeout*9/10
}

func (p *probe) passed() bool {
	if p.forged {
		return p.refused()
	}
	return p.result.Result().OK() && bytes.Contains(p.result.Body, []byte(p.echo))
}

// changesWhenReserialised reports whether parsing and serialising would change a body.
func changesWhenReserialised(m *sender.Message) bool {
	return m.Payload.Kind == payload.JSON &&
		(bytes.Contains(m.Body, []byte(`\u`)) || !bytes.Equal(pretty.Ugly(m.Body), m.Body))
}

// prober collects probes.
type prober struct {
	secret string
	probes []*probe
}

func (b *prober) sign(m *sender.Message) (delivery.Request, error) {
	return m.SignAfresh(b.secret, time.Now())
}

// add gives each message a new id, or a handler that remembers ids would pass over it.
func (b *prober) add(name, fix string, messages ...*sender.Message) *probe {
	p := &probe{name: name, sign: b.sign, copies: 1, fix: fix}
	for _, m := range messages {
		p.messages = append(p.messages, edit.WithNewID(m))
	}
	b.probes = append(b.probes, p)
	return p
}

func (b *prober) addEvent(name string, m *sender.Message, fix string) *probe {
	p := b.add("accepts "+name, fix, m)
	p.echo = m.Handshake()
	if p.echo != "" {
		p.fix = fixHandshake
	}
	return p
}

func probesFor(plan Plan) []*probe {
	b := &prober{secret: plan.Secret}
	for _, m := range plan.Samples {
		b.addEvent(cmp.Or(m.Describe(nil).Action, "an event"), m, fixEvent)
	}
	for _, own := range plan.Own {
		b.addEvent(own.Name, own.Message, fixOwn).messages[0] = own.Message
	}
	// A handler would keep an offered key in place of its own.
	b.probes = slices.DeleteFunc(b.probes, func(p *probe) bool { return p.messages[0].OfferedKey() != "" })
	plain := plainest(plan.Samples)
	b.addVariations(plain)
	if plain.Sender.Name == sender.Fizzy {
		b.addFizzyPayloads(plan.Samples)
	}
	if plain.Signing().Scheme != "" {
		b.addForgeries(plain)
	}
	return b.probes
}

// plainest is the event that most probes are made from, so that each fails for its own reason only.
func plainest(samples []*sender.Message) *sender.Message {
	events := slices.DeleteFunc(slices.Clone(samples), (*sender.Message).IsHandshake)
	if len(events) == 0 { // a declared sender may take its made-up event for a handshake
		events = samples
	}
	hasNoEscapes := func(m *sender.Message) bool { return !bytes.Contains(m.Body, []byte(`\u`)) }
	plain := events[max(0, slices.IndexFunc(events, hasNoEscapes))]
	if plain.Payload.Kind != payload.JSON {
		return plain
	}
	return edit.WithText(plain, string(pretty.Ugly(plain.Body)))
}

func (b *prober) addVariations(plain *sender.Message) {
	unknown := edit.WithAction(plain, "made_up_by_fizztap")
	if unknown.Describe(nil).Action != plain.Describe(nil).Action {
		b.add("accepts an unknown action", fixUnknown, unknown)
	}
	b.add("accepts extra fields", fixExtra, withExtraField(plain))
	twice := b.add("accepts a duplicate", fixDuplicate, plain)
	twice.messages = slices.Repeat(twice.messages, 2)
	// The gap between looking an id up and recording it is short, so there are several tries.
	b.add("accepts the same event twice at once", fixRace, plain, plain, plain).copies = 2
	if plain.Payload.Kind == payload.JSON && plain.Signing().CoversBody {
		// Only spaces are added, in a way that no serialiser writes. A new field could fail for another reason.
		spaced := edit.WithText(plain, strings.Replace(string(plain.Body), `":`, `"  :  `, 1))
		b.add("accepts a body that changes when re-serialised", fixRawBody, spaced)
	}
}

func withExtraField(m *sender.Message) *sender.Message {
	path := "added_later"
	if m.Payload.JSON().IsArray() {
		path = "0." + path
	}
	if m.Payload.JSON().Get("specversion").Exists() {
		path = "data." + path // a CloudEvent's own attributes cannot have this name or value
	}
	if extended, err := edit.Set(m, path, `{"list":[1,2]}`); err == nil {
		return extended
	}
	return edit.WithText(m, string(m.Body)+"&"+path+"=1") // a form
}
