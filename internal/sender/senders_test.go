package sender_test

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// eachSample runs a test on every sample. They were not signed by this package, but from each sender's description.
func eachSample(t *testing.T, test func(t *testing.T, from string, m *sender.Message)) {
	for _, name := range fixtures.Samples() {
		from, _, _ := strings.Cut(name, "/")
		t.Run(name, func(t *testing.T) { test(t, from, sample(t, name)) })
	}
}

func signedAt(m *sender.Message) time.Time {
	if s := m.Signing(); s.Timed {
		return s.Time
	}
	return now
}

func verdictAt(r delivery.Request, url string, at time.Time, values ...string) delivery.Verdict {
	return senders.Read(r).Verify(sender.Keys{Secrets: secrets(values...), PublicURL: url}, at).Verdict
}

func TestNoSampleIsTakenForAnotherSendersAndEachIsReadable(t *testing.T) {
	eachSample(t, func(t *testing.T, from string, m *sender.Message) {
		if e := m.Describe(nil); e.Sender != from || e.Action == "" || e.Title+e.Card == "" || e.Summary == e.Action {
			t.Errorf("%+v", e)
		}
		id, newID := m.Describe(nil).ID, edit.WithNewID(m).Describe(nil).ID
		if (newID == id) != (id == "") && from != "slack" {
			t.Errorf("the id %q became %q", id, newID)
		}
	})
}

func TestEverySenderIsVerifiedAndSignedAsItSigns(t *testing.T) {
	eachSample(t, func(t *testing.T, _ string, m *sender.Message) {
		at, want := signedAt(m), delivery.Verified
		if m.Signing().Scheme == "" {
			want = delivery.Unsigned
		}
		if got := verdictAt(m.Request, sender.TestOrigin, at, "other", sender.TestSecret); got != want {
			t.Fatalf("as it is: %s", got)
		}
		if want != delivery.Verified {
			return
		}
		var forged delivery.Request
		if m.NeedsPrivateKey() {
			r := m.View()
			_ = m.Scheme().Forge(r, signature.SignOptions{At: at, URL: m.URLOf}) // the comparison below shows a failure
			forged = r.Request
		} else {
			forged, _ = m.Sign("whsec_"+key, at.Add(time.Hour))
			got := verdictAt(forged, sender.TestOrigin, signedAt(m.Replace(forged)), "whsec_"+key)
			if got != delivery.Verified {
				t.Errorf("with another secret: %s", got)
			}
		}
		ours, err := m.Replace(forged).Sign(m.TestSecret(), at)
		same := fmt.Sprint(m.Replace(ours).Signing().Received) == fmt.Sprint(m.Signing().Received)
		if err != nil || !same && !prefixIsOptional(m) {
			t.Errorf("our signature in %s is not the sender's: %v (%v)", m.Signing().Place, ours.Header, err)
		}
	})
}

func prefixIsOptional(m *sender.Message) bool { return m.Sender.Name == "fluid" }

var aLetter = regexp.MustCompile(`[a-z]["&}\]]*$|[a-z]`)

func TestNoTamperingWithAnySenderVerifies(t *testing.T) {
	eachSample(t, func(t *testing.T, _ string, m *sender.Message) {
		signing, at := m.Signing(), signedAt(m)
		if signing.Scheme == "" {
			return
		}
		refuses := func(what string, r delivery.Request, url, secret string) {
			t.Helper()
			if got := verdictAt(r, url, at, secret); got != delivery.Invalid && got != delivery.Unsigned {
				t.Errorf("%s: %s", what, got)
			}
		}
		refuses("another secret", m.Request, sender.TestOrigin, key)
		if m.SignsURL() {
			refuses("another URL", m.Request, "https://example.org", sender.TestSecret)
		}
		if len(m.Body) == 0 {
			return
		}
		changed, letters := m.Request, aLetter.FindAllIndex(m.Body, -1)
		changed.Body = bytes.Clone(m.Body)
		changed.Body[letters[len(letters)-1][0]] ^= 'a' ^ 'A'
		got := verdictAt(changed, sender.TestOrigin, at, sender.TestSecret)
		if (got == delivery.Verified) == signing.CoversBody {
			t.Errorf("a changed body is %s, and the body is said to be covered: %v", got, signing.CoversBody)
		}
		if late := at.Add(signing.Tolerance + time.Second); signing.Tolerance > 0 {
			if got := verdictAt(m.Request, sender.TestOrigin, late, sender.TestSecret); got != delivery.Stale {
				t.Errorf("too late: %s", got)
			}
		}
	})
}

func TestMarkdownIsShownAsADocument(t *testing.T) {
	for _, name := range []string{
		"gitlab/Issue_Hook", "gitlab/Note_Hook", "linear/Issue.create", "linear/Comment.create",
		"forgejo/issue_comment.created",
	} {
		sections := sample(t, name).Overview().Sections
		if len(sections) != 1 || sections[0].Format != sender.Markdown || !strings.Contains(sections[0].Content, "**") {
			t.Errorf("%s: %+v", name, sections)
		}
	}
}

func TestEveryHeaderThatHoldsASecretIsACredential(t *testing.T) {
	eachSample(t, func(t *testing.T, _ string, m *sender.Message) {
		if s := m.Signing(); s.Header != "" && s.Kind.IsSecret() != senders.IsCredential(s.Header) {
			t.Errorf("%s is masked: %v", s.Header, senders.IsCredential(s.Header))
		}
	})
}

func TestAStoredDeliveryKeepsItsSender(t *testing.T) {
	d := &delivery.Delivery{Request: sample(t, "gitea/push").Request}
	d.Sender = "github"
	if got := senders.ReadStored(d).Describe(nil).Sender; got != "github" {
		t.Errorf("it became %s", got)
	}
}

func TestWhatASenderDoesAfterAFailure(t *testing.T) {
	for _, c := range []struct {
		sample  string
		attempt int
		want    string
	}{
		{"ticket_created", 1, "after 1 min, with attempt 2 of 6"},
		{"ticket_created", 5, "after 4 h, with attempt 6"}, {"ticket_created", 6, "will not send"},
		{"fsckmsft/ping", 1, "after 30 s"}, {"fsckmsft/ping", 9, "will not send"},
		{"card_closed", 1, "never retries"}, {"invoice.paid", 1, "does not know"},
	} {
		if got := sample(t, c.sample).Sender.AfterFailure(c.attempt); !strings.Contains(got, c.want) {
			t.Errorf("%s, attempt %d: %s", c.sample, c.attempt, got)
		}
	}
}

func TestAHandshakeIsSignedOnlyForACallerThatShowedTheKey(t *testing.T) {
	m := sample(t, "zoom/endpoint.url_validation")
	for _, values := range [][]string{{sender.TestSecret}, nil, {key}} {
		got := m.Verify(sender.Keys{Secrets: secrets(values...)}, now)
		if answer := m.Answer(got); (answer != nil) != (got.Verdict == delivery.Verified) {
			t.Errorf("when it is %s, the answer is %+v", got.Verdict, answer)
		}
	}
}
