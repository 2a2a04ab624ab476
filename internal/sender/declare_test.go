package sender_test

import (
	"crypto/sha512"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
)

const acme = `listen = "4748"

[[sender]]
name = "acme"
header = "Acme-Seal"
format = "at={timestamp} seal={signature}"
signs = "{method}|{timestamp}|{body}"
algorithm = "sha512"
encoding = "base64"
tolerance = "2m"
action = "body:what.kind"
id = "header:Acme-Id"
`

// senders are the built-in ones, and those that the running test has declared.
var senders sender.Table

func declare(tb testing.TB, document string) error {
	tb.Cleanup(func() { senders = sender.BuiltIn() })
	declared, err := sender.DecodeSenders([]byte(document))
	if err != nil {
		return err
	}
	senders, err = sender.NewTable(declared)
	return err
}

func mustDeclare(t *testing.T, document string) {
	t.Helper()
	if err := declare(t, document); err != nil {
		t.Fatal(err)
	}
}

// ownSender is the start of a declaration, to which a test adds keys.
const ownSender = "[[sender]]\nname = 'own'\nheader = 'Own-Seal'\n"

func TestADeclaredSenderIsLikeAnyOther(t *testing.T) {
	mustDeclare(t, acme+"[[sender]]\nname = 'shy'\nheader = 'Shy-Word'\nalgorithm = 'token'\nlike = 'github'")
	const body = `{"what":{"kind":"job.done"}}`
	seal := b64(mac(sha512.New, key, "POST|"+stamp+"|"+body))
	r := request(body, "Acme-Id", "7", "Acme-Seal", "at="+stamp+" seal="+seal)
	e := senders.Read(r).Describe(nil)
	if e.Sender != "acme" || e.Action != "job.done" || e.ID != "7" || verdict(r, key) != delivery.Verified {
		t.Errorf("%+v is %s", e, verdict(r, key))
	}
	if got := verdictAt(r, "", now.Add(121*time.Second), key); got != delivery.Stale {
		t.Errorf("late: %s", got)
	}
	shy := request(`{"issue":{"title":"Hello"}}`, "Shy-Word", key)
	e = senders.Read(shy).Describe(nil)
	if e.Title != "Hello" || verdict(shy, key) != delivery.Verified || !senders.IsCredential("shy-word") {
		t.Errorf("%+v is %s, and its token is masked: %v", e, verdict(shy, key), senders.IsCredential("shy-word"))
	}
}

func TestADeclaredSenderCannotTakeABuiltInOnesDeliveries(t *testing.T) {
	if err := declare(t, "[[sender]]\nname = 'greedy'\nrecognise = 'method=POST'\nunsigned = true"); err != nil {
		t.Fatal(err)
	}
	eachSample(t, func(t *testing.T, from string, m *sender.Message) {
		givesWay := from == sender.Generic || senders.Find(from).Declared.Replaceable
		if got := m.Sender.Name; got != from && !givesWay {
			t.Errorf("it went to %s", got)
		}
	})
}

func TestAMistakeInADeclarationNamesItsKey(t *testing.T) {
	const last, answer = "Acme-Id\"\n", "[[sender.answer]]\n"
	for _, c := range []struct{ old, new, want string }{
		{`"acme"`, `"stripe"`, "name: a built-in sender has it"},
		{`"acme"`, `"generic"`, "name: a built-in sender has it"},
		{`"acme"`, `"../Acme"`, "name: write one"},
		{"listen = \"4748\"\n", acme[len("listen = \"4748\""):], "name: it is declared twice"},
		{"header =", "heder =", `line 5: "heder" is not a key of a sender: did you mean header`},
		{`header = "Acme-Seal"`, "", "header: name the header"},
		{"Acme-Seal", "Acme Seal", "header: "},
		{"seal={signature}", "seal", "format: it must have {signature}"},
		{"{method}", "{verb}", "signs: {verb} is not known"},
		{"|{body}", "", "signs: it must have {body}"},
		{"at={timestamp} ", "", "timestamp: signs has"},
		{"|{timestamp}|", "", "tolerance: no time is signed"},
		{"sha512", "md5", `algorithm: "md5" is not known`},
		{`"base64"`, `"rot13"`, "encoding: "},
		{`"2m"`, `"soon"`, "tolerance: "},
		{`"2m"`, "120", "line 10: sender.tolerance: its value is of the wrong type"},
		{"body:what", "what", "action: "},
		{last, last + answer + "when = 'empty'\nheaders = { Content-Type = 'text/html' }", "answer.headers: "},
		{last, last + answer + "when = 'empty'\necho_as = 'a'", "answer.echo_as: "},
		{"id =", "recognise = 'query:a~=('\nid =", "recognise: error parsing regexp"},
		{"id =", "like = 'nobody'\nid =", "like: "},
		{"id =", "retries = ['1m', 'x']\nid =", "retries: "},
		{"id =", "personal.nmes = ['a']\nid =", `"personal.nmes" is not a key`},
		{`header = "Acme-Seal"`, `signature = "body:seal"`, "no signature can cover itself"},
		{last, last + answer + "when = 'empty'\nprove = 'query:a'", "answer.prove: "},
		{"what.kind", "what.@pretty", `action: "what.@pretty" is not a plain path`},
		{"id =", "facts = '@tostr.@tostr'\nid =", "facts: "},
		{"[[sender]]", "[[sender]", "line 3"},
		{last, last + answer, "answer.when: "},
		{last, last + answer + "when = 'empty'\nhandshake = 'h'\nunsigned = true\nprove = 'query:a'",
			"answer.unsigned: "},
	} {
		err := declare(t, strings.Replace(acme, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: %v, want %s", c.new, err, c.want)
		}
	}
}

func TestADeclaredSenderCannotNameAVariableToRead(t *testing.T) {
	for _, value := range []string{"'DATABASE_PASSWORD'", "['ACME_KEY', 'DATABASE_PASSWORD']"} {
		err := declare(t, acme+"variables = "+value)
		if err == nil || !strings.Contains(err.Error(), "variables: it reads your environment") {
			t.Errorf("%s: %v", value, err)
		}
	}
	if err := declare(t, acme+"like = 'shopify'"); err != nil {
		t.Fatal(err)
	}
	if borrowed := senders.Find("acme").Declared.Variables; len(borrowed) > 0 {
		t.Errorf("like gave it %q", borrowed)
	}
}

func TestAMadeUpEventFitsItsDeclaration(t *testing.T) {
	for _, keys := range []string{
		"recognise = 'header:User-Agent=Own/* & header:Own-Trace-* & query:v=2 & body:kind=own.*'\n" +
			"action = 'body:kind'",
		"shape = 'body:own_id'",
		"recognise = 'form:own=1'",
		"format = 'n={id},s={signature}'\nsigns = '{id}.{body}'",
		"signed_id = 'header:Own-Nonce'\nsigns = '{id}.{body}'",
		"timestamp = 'body:sent'\ntolerance = '1m'",
		"timestamp = 'body:sent'\ntolerance = '1m'\ntime_unit = 'rfc3339'\nsigns = '{timestamp}.{body}'",
	} {
		mustDeclare(t, ownSender+keys)
		r, err := edit.MadeUp(senders, "own").SignAfresh(key, now)
		if name := senders.Read(r).Sender.Name; err != nil || name != "own" || verdict(r, key) != delivery.Verified {
			t.Errorf("%s: it is %s from %s (%v)", keys, verdict(r, key), name, err)
		}
		late := verdictAt(r, "", now.Add(time.Hour), key)
		if strings.Contains(keys, "tolerance") && late != delivery.Stale {
			t.Errorf("%s: an hour later it is %s", keys, late)
		}
	}
}

func TestSigningKeepsABodyThatHoldsTheSignedTime(t *testing.T) {
	mustDeclare(t, ownSender+"timestamp = 'body:sent'\nsigns = '{timestamp}.{body}'")
	const body = `{"sent":1700000000}`
	m := senders.ReadStored(&delivery.Delivery{Request: request(body, "Own-Seal", "x")})
	for _, sign := range []func(string, time.Time) (delivery.Request, error){m.Sign, m.SignAfresh} {
		if r, err := sign(key, now); err != nil || string(r.Body) != body || verdict(r, key) != delivery.Verified {
			t.Errorf("%s is %s (%v)", r.Body, verdict(r, key), err)
		}
	}
}

func TestTheOverviewMasksADeclaredTokenInTheBody(t *testing.T) {
	if err := declare(t, "[[sender]]\nname = 'own'\nsignature = 'body:word'\nalgorithm = 'token'"); err != nil {
		t.Fatal(err)
	}
	facts := senders.Read(request(`{"word":"private","size":"large"}`)).Overview().Facts
	if facts[0].Value != delivery.Masked || facts[1].Value != "large" {
		t.Error(facts)
	}
}

func TestAPersonalPathMayBeWrittenAsAPlace(t *testing.T) {
	if err := declare(t, acme+"personal.names = ['body:who.called', 'form:Caller']"); err != nil {
		t.Fatal(err)
	}
	if names := edit.MadeUp(senders, "acme").Sender.Personal.Names; names[0] != "who.called" || names[1] != "Caller" {
		t.Error(names)
	}
}

// Whatever the loader takes can be listed, and can read, sign and diagnose a request.
func FuzzDeclare(f *testing.F) {
	f.Add(acme, `{"what":{"kind":"a"}}`)
	f.Add("[[sender]]\nname='a'\nsignature='body:v.*.s'\nalgorithm='token'\nid='{body:a}-{query:b}'\n"+
		"[[sender.answer]]\nwhen='!empty'\necho='form:c'", `{"v":[{"s":"x"}]}`)
	f.Add("[[sender]]\nname='a'\nheader='A'\nsigns='{url}'\nbody_digest='query:d'\n"+
		"[[sender.also]]\nheader='B'\nalgorithm='jwt'", "a=b")
	f.Add("[[sender]]\nname='sns'\nuncheckable=true\nrecognise='body:a~=^[0-9]+$'\n"+
		"[[sender.answer]]\nwhen='!empty'\necho='body:b'\necho_as='c'", `{"a":1,"b":{}}`)
	f.Fuzz(func(t *testing.T, document, body string) {
		if declare(t, document) != nil {
			return
		}
		for _, e := range senders.Listings() {
			if !e.Declared {
				continue
			}
			d := &delivery.Delivery{Request: request(body)}
			d.Sender = e.Name
			m := senders.ReadStored(d)
			if signed, err := edit.WithNewID(m).SignAfresh(sender.TestSecret, now); err == nil {
				m = m.Replace(signed)
			}
			_, _ = edit.MadeUp(senders, e.Name).SignAfresh(key, now) // it may refuse, but not panic
			got := m.Verify(sender.Keys{Secrets: secrets(key)}, now).Verdict
			m.Answer(sender.Verification{Verdict: got})
			m.Overview()
			unexplained := got == delivery.Invalid && m.Diagnose(sender.Keys{Secrets: secrets(key)}, false).Detail == ""
			if m.Describe(nil).Sender != e.Name || unexplained {
				t.Errorf("%s is %s, with no reason or under another name", e.Name, got)
			}
		}
	})
}
