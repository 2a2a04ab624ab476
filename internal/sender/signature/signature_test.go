package signature

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

var (
	signOptions = SignOptions{At: time.Unix(1772442904, 0), URL: URL{Base: "https://example.com"}.With}
	urls        = []URL{{Base: "https://example.com"}}
)

func keysOf(value string) Keys {
	return Keys{Secrets: []secret.Secret{{Value: value, Source: "--secret"}}}
}

func requestWith(body string, headers ...string) *selector.Request {
	r := delivery.Request{Method: http.MethodPost, Path: "/in?a=1", Header: http.Header{}, Body: []byte(body)}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	decoded := selector.Decode(r)
	return &decoded
}

func mustScheme(tb rapid.TB, spec Spec) *Scheme {
	tb.Helper()
	s, err := New(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func TestAnySchemeVerifiesWhatItSignsAndNothingElse(t *testing.T) {
	formats := []string{"t={timestamp},v1={signature}", "{timestamp}|{signature}", `s="{signature}"; at="{timestamp}"`}
	templates := []string{"{timestamp}.{body}", "{method}{url}{body}{timestamp}", "{body}\n{header:Kind}\n{timestamp}"}
	rapid.Check(t, func(t *rapid.T) {
		one := func(name string, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, name) }
		s := mustScheme(t, Spec{
			Header:    "Seal",
			Algorithm: one("algorithm", "sha1", "sha256", "sha512", "ed25519", "ecdsa-p256"),
			Encoding:  one("encoding", encodingNames...),
			Format:    one("format", formats...),
			Signs:     one("signs", templates...),
			TimeUnit:  one("unit", seconds, milliseconds, rfc3339),
		})
		r := requestWith(rapid.String().Draw(t, "body"), "Kind", "a")
		if err := s.Sign(r, TestSecret, signOptions); err != nil {
			t.Fatal(err)
		}
		_, right := s.Verify(r, keysOf(TestSecret), urls)
		_, wrongKey := s.Verify(r, keysOf("another"), urls)
		r.Body = append(r.Body, ' ')
		if _, wrongBody := s.Verify(r, keysOf(TestSecret), urls); !right || wrongKey || wrongBody {
			t.Fatalf("%v: as signed %v, with another key %v, with another body %v",
				r.Header, right, wrongKey, wrongBody)
		}
	})
}

func TestEveryArrangementIsDiscoveredAndRecalled(t *testing.T) {
	for _, text := range withTime {
		for _, spec := range []Spec{
			{Format: "t={timestamp},v1={signature}"},
			{Format: "{timestamp}.{signature}", TimeUnit: milliseconds, Algorithm: "sha512"},
			{Format: "sha1={signature}", Timestamp: "header:Sent", Algorithm: "sha1", Encoding: "base64"},
			{Timestamp: "header:Date", TimeUnit: rfc3339},
		} {
			spec.Header, spec.Signs = "Seal", text.template()
			theirs, r := mustScheme(t, spec), requestWith("{}")
			_ = theirs.Sign(r, "a secret", signOptions)
			match, ok := Discover(r, keysOf("a secret"))
			if !ok {
				t.Fatalf("%+v is not found in %v", spec, r.Header)
			}
			err := Recall(r, match.Scheme.Finding(r)).Sign(r, "another", SignOptions{At: signOptions.At.Add(time.Hour)})
			if _, ok := theirs.Verify(r, keysOf("another"), nil); !ok || err != nil {
				t.Errorf("%+v refuses %v (%v)", spec, r.Header, err)
			}
		}
	}
}

func TestTheSearchIsBounded(t *testing.T) {
	last := Spec{Header: "Seal", Timestamp: "header:Sent", Signs: withTime[len(withTime)-1].template()}
	for size, want := range map[int]bool{1 << 20: true, searchBudget / 4: false} {
		r := requestWith(strings.Repeat("x", size))
		_ = mustScheme(t, last).Sign(r, "a secret", signOptions)
		if _, found := Discover(r, keysOf("a secret")); found != want {
			t.Errorf("%d bytes: found %v", size, found)
		}
	}
}

func TestAJWTIsHS256OrNothing(t *testing.T) {
	s, r := mustScheme(t, Spec{Header: "Seal", Algorithm: "jwt", Issuer: "acme"}), requestWith("{}")
	_ = s.Sign(r, "a secret", signOptions)
	claims := strings.Split(r.Header.Get("Seal"), ".")[1]
	other := requestWith("{}")
	_ = mustScheme(t, Spec{Header: "Seal", Algorithm: "jwt", Issuer: "other"}).Sign(other, "a secret", signOptions)
	for token, want := range map[string]bool{
		r.Header.Get("Seal"): true, other.Header.Get("Seal"): false,
		jwtEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + claims + ".": false,
	} {
		if _, ok := s.Verify(requestWith("{}", "Seal", token), keysOf("a secret"), nil); ok != want {
			t.Errorf("%s: %v", token, ok)
		}
	}
}

func TestPublicKeysAreReadAsSendersShowThem(t *testing.T) {
	der := mustScheme(t, Spec{Header: "Seal", Algorithm: "ecdsa-p256"}).TestKey()
	raw := mustScheme(t, Spec{Header: "Seal", Algorithm: "ed25519"}).TestKey()
	pem := "-----BEGIN PUBLIC KEY-----\r\n" + der[:64] + "\r\n" + der[64:] + "\r\n-----END PUBLIC KEY-----\r\n"
	for text, want := range map[string]bool{
		der: true, pem: true, strings.ReplaceAll(pem, "\r\n", `\n`): true, ` "` + strings.ToUpper(raw) + `"`: true,
		mustScheme(t, Spec{Header: "Seal", Algorithm: "ed25519", Encoding: "base64"}).TestKey(): true,
		"": false, raw[2:]: false, der[:60]: false, "whsk_" + raw: false,
	} {
		if _, err := ParsePublicKey(text, ""); (err == nil) != want {
			t.Errorf("%q: %v", text, err)
		}
	}
	if kept := WithoutPublic([]secret.Secret{{Value: pem}, {Value: raw}}, nil); len(kept) != 1 || kept[0].Value != raw {
		t.Errorf("%d secrets are kept, and only the one that could be a secret should be", len(kept))
	}
}

// A format that is taken can read what it writes, and no header verifies without the key.
func FuzzFormat(f *testing.F) {
	f.Add("t={timestamp},v1={signature}", "", "{timestamp}.{body}", "t=1,v1=00,v1=")
	f.Add("v1,{signature}", " ", "{body}", "v1,AAAA v1a,")
	f.Add(`k="{signature}";{timestamp}`, ";", "{url}{form}{header:A}", `k="";`)
	f.Fuzz(func(t *testing.T, format, separator, signs, header string) {
		s, err := New(Spec{Header: "Seal", Format: format, Separator: separator, Signs: signs})
		if err != nil {
			return
		}
		r := requestWith("a=1", "Seal", header)
		if _, ok := s.Verify(r, keysOf("a secret"), urls); ok {
			t.Fatalf("%q verifies", header)
		}
		if d := s.Diagnose(r, keysOf("a secret"), urls, Signer{}, false); d.Detail == "" {
			t.Fatal("there is no diagnosis")
		}
		s.Explain(r, "")
		_ = s.Shorten(r)
		signsItself := strings.Contains(strings.ToLower(signs), "seal")
		if s.Sign(r, "a secret", signOptions) != nil || s.text.has("id") || signsItself {
			return
		}
		ambiguous := strings.ContainsAny(valueEnds(s), "0123456789abcdef")
		if _, ok := s.Verify(r, keysOf("a secret"), urls); !ok && !ambiguous {
			t.Fatalf("it cannot read its own %q", r.Header.Get("Seal"))
		}
	})
}

// valueEnds is the text that ends a value, which must not be able to occur in one.
func valueEnds(s *Scheme) string {
	text := s.format.separator
	for _, piece := range s.format.whole[1:] {
		text += piece.Text[:1]
	}
	return text
}

func FuzzDiscover(f *testing.F) {
	f.Add("t=1772442904,s="+strings.Repeat("ab", 32), "2026-03-02T09:15:04Z", `host="a";proto=http`)
	f.Add("sha1="+strings.Repeat("A", 27)+"=", "1772442904000", "[::1")
	f.Fuzz(func(t *testing.T, seal, sent, forwarded string) {
		r := requestWith("{}", "Signature", seal, "Sent", sent, "Forwarded", forwarded, "Host", forwarded)
		if _, ok := Discover(r, keysOf("a secret")); ok || len(URLs(r.Request, forwarded)) > maxURLs {
			t.Fatal("it verifies without the key, or tries too many URLs")
		}
		s, _ := Guess(r)
		s.Diagnose(r, keysOf("a secret"), nil, Signer{Unknown: true}, false)
		if err := s.Sign(r, "a secret", signOptions); err == nil && !bytes.Equal(r.Body, []byte("{}")) {
			t.Fatal("signing changed the body")
		}
		if key, err := ParsePublicKey(seal, ""); err == nil && key.Key == nil {
			t.Fatalf("%q is an empty key", seal)
		}
	})
}
