package sender

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Diagnose explains a message that Verify found invalid or unsigned. The near
// misses that it tries explain and never verify. Without thorough it does only a little work.
func (m *Message) Diagnose(keys Keys, thorough bool) delivery.Diagnosis {
	v, from := newVerifier(m, keys, secret.For(m.Sender.Name, keys.Secrets).ToVerify()), m.Sender
	guessed := m.guessScheme(v.request)
	s := cmp.Or(guessed, m.Scheme())
	switch rule := m.answerRule(); {
	case rule != nil && rule.Unsigned:
		return delivery.Diagnosis{Detail: "This handshake proves nothing: anyone could have sent it. " +
			"It was answered, as " + from.Title + " requires."}
	case s == nil:
		return delivery.Diagnosis{
			Detail: words(from.WhyUnchecked()+", and a secret is set.", m.wayPastRefusal(keys)),
		}
	}
	d := s.Diagnose(v.request, v.keys, v.urlsFor(s), signature.Signer{
		Title: from.Title, NoSecret: m.missingOwn(keys), KeyOrders: from.Declared.KeyOrders,
		Unknown:     from.IsUnknown() || guessed != nil,
		Unconfirmed: slices.Contains(from.Declared.Unconfirmed, "signature"),
	}, thorough)
	if d.Reason == "" || d.Reason == delivery.Mismatch || d.Reason == delivery.Malformed {
		d.Detail = cmp.Or(m.signedByAnother(keys), words(d.Detail, m.wayPastRefusal(keys)))
	}
	return d
}

// signedByAnother says whose secret the signature was made with, if that is another sender's.
func (m *Message) signedByAnother(keys Keys) string {
	others := secret.For(m.Sender.Name, keys.Secrets).NotTried()
	if len(others) == 0 {
		return ""
	}
	used := newVerifier(m, keys, others).verify(time.Time{}).Secret
	if used.Value == "" {
		return ""
	}
	return fmt.Sprintf("It is signed with the secret from %s, which is %s's and does not count for %s. "+
		"If the two share it, give it again with --secret-for %s=SECRET.",
		used.Source, m.Senders.Named(used.Owner).Title, m.Sender.Title, m.Sender.Name)
}

// missingOwn says so if the sender's secret is only a reference, or if every secret is some other sender's.
func (m *Message) missingOwn(keys Keys) string {
	mayServe := slices.DeleteFunc(slices.Clone(keys.Secrets), func(s secret.Secret) bool {
		return s.Owner != "" && s.Owner != m.Sender.Name
	})
	if i := slices.IndexFunc(mayServe, func(s secret.Secret) bool { return s.Unresolved }); i >= 0 {
		return mayServe[i].Source + " is a reference, not the secret itself: resolve it, and start fizztap again."
	}
	if len(mayServe) > 0 || len(keys.Secrets) == 0 || m.Sender.IsUnknown() || m.NeedsPrivateKey() {
		return ""
	}
	return fmt.Sprintf("Every secret is another sender's, so add %s.", secret.VariableFor(m.Sender.Name))
}

// wayPastRefusal is empty where the way out is the right secret: for a signature that is merely wrong,
// and for a sender with a key of its own, on which --allow has no effect.
func (m *Message) wayPastRefusal(keys Keys) string {
	allow := "--allow provider:" + m.Sender.Name
	checkable := !m.Sender.IsUnknown() && !m.NeedsPrivateKey() && m.Sender.hasOwnSignature(m.View())
	switch hasOwn := m.HasOwnKey(keys); {
	case hasOwn && m.Scheme() == nil:
		return "Have it send its secret in a header or in the URL's query, " +
			"or remove that secret and pass " + allow + "."
	case hasOwn || checkable && secret.For(m.Sender.Name, keys.Secrets).MayHaveOne():
		return ""
	}
	return "To accept and forward it unchecked, pass " + allow + ", or press A on its row."
}
