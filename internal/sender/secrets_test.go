package sender_test

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

func TestAVariablesNameSaysWhoseSecretItHolds(t *testing.T) {
	if err := declare(t, acme+"[[sender]]\nname = 'live'\nheader = 'Live-Seal'"); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]secret.Variable{
		"STRIPE_WEBHOOK_SECRET":           {Owner: "stripe"},
		"STRIPE_LIVE_WEBHOOK_SECRET":      {Owner: "stripe"}, // a project's sender cannot take it
		"slack_signing_secret":            {Owner: "slack"},
		"MY_LEMON_SQUEEZY_WEBHOOK_SECRET": {Owner: "lemonsqueezy"},
		"ACME_WEBHOOK_SECRET":             {Owner: "acme"},
		"NONLINEAR_WEBHOOK_SECRET":        {},
		"WEBHOOK_SECRET":                  {},
		"SHOPIFY_API_SECRET":              {Owner: "shopify", Found: true},
		"STRAVA_VERIFY_TOKEN":             {Owner: "strava", Found: true},
		"TWILIO_AUTH_TOKEN_TEST":          {Owner: "twilio", Found: true},
		"STRIPE_WEBHOOK_SECRET_PROD":      {Owner: "stripe", Found: true, Spare: true},
		"WEBHOOK_SECRET_GITHUB":           {Owner: "github", Found: true},
		"WEBHOOK_SECRET_2":                {Found: true},
	} {
		if got, isSecret := senders.Variable(name); !isSecret || got != want {
			t.Errorf("%s: %+v, %v", name, got, isSecret)
		}
	}
	for _, name := range []string{"STRIPE_SECRET_KEY", "WEBHOOK_SECRET_HEADER", "FIZZY_TOKEN", "SECRET", "PATH"} {
		if _, isSecret := senders.Variable(name); isSecret {
			t.Errorf("%s is taken for a secret", name)
		}
	}
}

func TestASecretThatWasOnlyFoundVerifiesButNeverRefuses(t *testing.T) {
	found := sender.Keys{Secrets: []secret.Secret{{Value: key, Owner: "shopify", Strict: true, Found: true}}}
	right, _ := signedBy("shopify", "{}", now)
	fizzy, _ := signedBy("fizzy", "{}", now)
	wrong := right
	wrong.Body = []byte("[]")
	var got []delivery.Verdict
	for _, r := range []delivery.Request{right, wrong, fizzy} {
		got = append(got, senders.Read(r).Verify(found, now).Verdict)
	}
	if fmt.Sprint(got) != "[verified unchecked unchecked]" {
		t.Error(got)
	}
}

func TestADiagnosisSaysWhoseSecretWasUsed(t *testing.T) {
	keys := sender.Keys{Secrets: []secret.Secret{{Value: key, Source: "A", Owner: "stripe"},
		{Value: "z", Owner: "fizzy"}}}
	r, _ := signedBy("fizzy", "{}", now)
	m := senders.Read(r)
	got, detail := m.Verify(keys, now).Verdict, m.Diagnose(keys, true).Detail
	if got != delivery.Invalid || !strings.Contains(detail, "from A, which is Stripe's") {
		t.Errorf("%s: %s", got, detail)
	}
}

func TestAnUnknownSenderMaySendTheSecretItself(t *testing.T) {
	carrying := func(value string) []delivery.Request {
		return []delivery.Request{
			request("{}", "Authorization", "Bearer "+value), request("{}", "Authorization", "Token "+value),
			request("{}", "Authorization", "Basic "+b64([]byte("fizztap:"+value))), request("{}", "X-Api-Key", value),
			request("{}", "Authorization", "basic "+b64([]byte("alerts:"+value))),
			request("{}", "Authorization", "Basic "+b64([]byte(value+":"))),
			request("{}", "X-Auth", "Basic "+b64([]byte(":"+value))), request("{}", "X-Auth", "Token "+value),
			request("{}", "Authorization", "Api-Key "+value), request("{}", "Authorization", "Token token="+value),
			at("/in?a=1&key="+value, request("{}")), request("{}", "User-Agent", "Basecamp3 Webhook", "X-Key", value),
		}
	}
	for i, r := range carrying(key) {
		d := stored(r, key)
		signed, err := senders.ReadStored(d).Sign("the-apps-secret", now)
		if want := carrying("the-apps-secret")[i]; d.Verdict != delivery.Verified || !reflect.DeepEqual(signed, want) {
			t.Errorf("%v is %s, and is signed again as %v (%v)", r, d.Verdict, signed, err)
		}
		if verdict(r, key+"x") == delivery.Verified || verdict(carrying("short")[i], "short") == delivery.Verified {
			t.Errorf("%v is verified by another secret, or by one that could match by chance", r)
		}
	}
	if got := verdict(request("{}", "X-GitHub-Event", "ping", "X-Api-Key", key), key); got == delivery.Verified {
		t.Error("a token stands in for GitHub's signature")
	}
}

func TestAPublicKeyInAVariableVerifiesItsSenderAndIsNeverASecret(t *testing.T) {
	for _, name := range []string{"discord", "sendgrid"} {
		var m *sender.Message
		for _, candidate := range fixtures.Samples() {
			if strings.HasPrefix(candidate, name+"/") {
				m = sample(t, candidate)
			}
		}
		public := secret.Secret{Value: m.TestSecret(), Source: "A", Owner: name, Strict: true, Found: true}
		found := sender.Keys{Secrets: []secret.Secret{public}}
		if v := m.Verify(found, now); v.Verdict != delivery.Verified || v.Diagnosis.Source != "A" {
			t.Errorf("%s: %+v", name, v)
		}
		forged := m.Request
		forged.Body = []byte("{}")
		if got := senders.Read(forged).Verify(found, now).Verdict; got != delivery.Unchecked {
			t.Errorf("%s: a key that was only found makes a forgery %s", name, got)
		}

		twice := sender.Keys{Secrets: append(secrets(public.Value), public)}
		withHMAC := senders.Read(request("{}", "X-Signature", fmt.Sprintf("%x", mac(sha256.New, public.Value, "{}"))))
		got, detail := withHMAC.Verify(twice, now).Verdict, withHMAC.Diagnose(twice, true).Detail
		if got != delivery.Invalid || strings.Contains(detail, "--secret-for") {
			t.Errorf("%s: an HMAC made with its public key is %s: %s", name, got, detail)
		}
	}
}

func TestAnEnvelopesOwnHMACIsSignedAgainThoughItWasNeverChecked(t *testing.T) {
	r := request("{}", "Ce-Specversion", "1.0", "X-Acme-Signature", hexMAC("an earlier body"))
	signed, err := senders.Read(r).Sign(key, now)
	if got := signed.Header.Get("X-Acme-Signature"); err != nil || got != hexMAC("{}") {
		t.Errorf("%s (%v)", got, err)
	}
}

func TestASenderThatCannotUseItsSecretIsToldTheWayOut(t *testing.T) {
	keys := sender.Keys{Secrets: []secret.Secret{{Value: key, Owner: "paypal"}}}
	detail := senders.Read(request("{}", "Paypal-Transmission-Id", "1")).Diagnose(keys, true).Detail
	if !strings.Contains(detail, "remove that secret and pass --allow provider:paypal") {
		t.Error(detail)
	}
}

func TestATokenThatIsAlreadyRightIsSentOnAsItCame(t *testing.T) {
	for value, given := range map[string]string{
		"Bearer " + key:                         "Bearer " + key,
		"Basic " + b64([]byte(key)):             key,
		"Basic " + b64([]byte("alerts:a:"+key)): "a:" + key,
	} {
		d := stored(request("{}", "Authorization", value), given)
		signed, err := senders.ReadStored(d).Sign(given, now)
		if got := signed.Header.Get("Authorization"); d.Verdict != delivery.Verified || got != value {
			t.Errorf("%s is %s, and is sent on as %s (%v)", value, d.Verdict, got, err)
		}
	}
}
