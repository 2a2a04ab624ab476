package sender_test

import (
	"bytes"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func diagnose(t *testing.T, r delivery.Request) delivery.Diagnosis {
	t.Helper()
	if got := verdict(r, "other", key); got != delivery.Invalid {
		t.Fatalf("a near miss is %s", got)
	}
	d := senders.Read(r).Diagnose(sender.Keys{Secrets: secrets("other", key)}, true)
	if text := fmt.Sprint(d); strings.Contains(text, key) {
		t.Errorf("the secret is in %s", text)
	}
	return d
}

// One document, as each serialiser writes it.
var spellings = map[string]string{
	"JavaScript": `{"b":"<é/🚀>&` + "\u2028" + `","a":[1,{}],"c":"\"\n"}`,
	"Rails":      `{"b":"\u003cé/🚀\u003e\u0026` + "\u2028" + `","a":[1,{}],"c":"\"\n"}`,
	"Go":         `{"b":"\u003cé/🚀\u003e\u0026\u2028","a":[1,{}],"c":"\"\n"}` + "\n",
	"Python":     `{"b": "<\u00e9/\ud83d\ude80>&\u2028", "a": [1, {}], "c": "\"\n"}`,
	"PHP":        `{"b":"<\u00e9\/\ud83d\ude80>&\u2028","a":[1,[]],"c":"\"\n"}`,
	"PHP, pretty": "{\n" + `    "b": "<\u00e9\/\ud83d\ude80>&\u2028",` +
		"\n    \"a\": [\n        1,\n        {}\n    ],\n" + `    "c": "\"\n"` + "\n}",
	"Ruby, pretty": "{\n" + `  "b": "<é/🚀>&` + "\u2028\",\n  \"a\": [\n    1,\n    {}\n  ],\n" +
		`  "c": "\"\n"` + "\n}",
}

func TestReserialisingIsSeenInEitherDirection(t *testing.T) {
	for from, signed := range spellings {
		for to, received := range spellings {
			if from == to {
				continue
			}
			r := testkit.FromFizzy([]byte(signed), key)
			r.Body = []byte(received)
			if d := diagnose(t, r); d.Reason != delivery.BodyChanged || !strings.Contains(d.Detail, "SOURCE_1") {
				t.Errorf("%s to %s: %+v", from, to, d)
			}
		}
	}
}

func TestARelayInGoThatSortsKeysIsSeen(t *testing.T) {
	for _, e := range []testkit.Event{
		{Column: "Review", Assignees: []string{"Grace"}}, {Action: "comment_created", HTML: "<p>Hi</p>"},
	} {
		signed := e.Request()
		var document map[string]any
		if err := json.Unmarshal(signed.Body, &document); err != nil {
			t.Fatal(err)
		}
		sorted, _ := json.Marshal(document)
		reverse := testkit.FromFizzy(sorted, key)
		signed.Body, reverse.Body = sorted, signed.Body
		for _, r := range []delivery.Request{signed, reverse} {
			if d := diagnose(t, r); d.Reason != delivery.BodyChanged || !strings.Contains(d.Detail, "keys") {
				t.Errorf("%+v", d)
			}
		}
	}
}

func TestReasons(t *testing.T) {
	const body = "one\ntwo"
	fizzy := func(signature string) delivery.Request {
		return request(body, "User-Agent", "fizzy/1", "X-Webhook-Signature", signature,
			"X-Webhook-Timestamp", "2026-03-02T09:15:04Z")
	}
	bugtome := func(signature string, more ...string) delivery.Request {
		return request(body, append(more, "X-BugToMe-Signature", signature)...)
	}
	for want, cases := range map[delivery.Reason][]delivery.Request{
		delivery.BodyChanged: {
			fizzy(hexMAC(body + "\n")), fizzy(hexMAC("one\r\ntwo")), fizzy(hexMAC("\ufeff" + body)),
			request("one\r\ntwo\r\n", "X-Signature", hexMAC(body)),
			request(`{"n":1.0}`, "X-Signature", hexMAC(`{"n":1}`)),
			request(`{"id":7,"n":1}`, "X-Signature", hexMAC(`{"id": 7, "n": 1.0}`)),
			request(`[19.9,5]`, "X-Signature", hexMAC(`[19.90,5.0]`)),
		},
		delivery.SecretWhitespace: {
			fizzy(testkit.HexMAC(key+"\n", []byte(body))), fizzy(testkit.HexMAC(key+" ", []byte(body))),
		},
		delivery.WrongEncoding: {
			fizzy(b64(mac(sha256.New, key, body))), fizzy("sha256=" + hexMAC(body)),
			request(body, "X-Shopify-Topic", "a", "X-Shopify-Hmac-Sha256", hexMAC(body)),
			request(body, "X-GitHub-Event", "a", "X-Hub-Signature-256", hexMAC(body)),
			request(`{"a":1}`, "X-GitHub-Event", "a", "X-Hub-Signature-256", hexMAC(`{"a":1}`)),
		},
		delivery.WrongAlgorithm: {
			fizzy(hex.EncodeToString(mac(sha1.New, key, body))), fizzy("sha512=" + b64(mac(sha512.New, key, body))),
		},
		delivery.WrongContent: {
			fizzy(hexMAC("2026-03-02T09:15:04Z." + body)), fizzy(hexMAC(stamp + "." + body)),
			bugtome("sha256="+hexMAC(body), "X-BugToMe-Timestamp", stamp),
			request(body, "Stripe-Signature", "t="+stamp+",v1="+hexMAC(body)),
		},
		delivery.Malformed: {
			fizzy(hexMAC(body)[:40]), fizzy(hexMAC(body)[:43]), fizzy("é"), fizzy(""),
			bugtome("sha256=" + hexMAC(stamp+"."+body)),
			bugtome("sha256="+hexMAC("a body's start."+body), "X-BugToMe-Timestamp", "a body's start"),
			request(body, "Stripe-Signature", "v1="+hexMAC(stamp+"."+body)),
			request(body, "Stripe-Signature", "t=soon,v1="+hexMAC("soon."+body)),
		},
		delivery.Mismatch: {fizzy(hexMAC("another body")), fizzy("sha256=" + hexMAC("another body"))},
	} {
		for _, r := range cases {
			if d := diagnose(t, r); d.Reason != want || d.Detail == "" {
				t.Errorf("%v: %+v, want %s", r.Header, d, want)
			}
		}
	}
}

func TestAMismatchClaimsNoMoreThanItKnows(t *testing.T) {
	r := testkit.FromFizzy([]byte("{}"), "wrong")
	d := diagnose(t, r)
	if !containsAll(d.Detail, "SOURCE_0, SOURCE_1", "secret is wrong", "body was changed") ||
		len(d.Expected) != 2 || d.Expected[1].Value != hexMAC("{}") {
		t.Errorf("%+v", d)
	}
	if strings.Contains(d.Detail, hexMAC("{}")) {
		t.Error("the sentence, which scripts log, holds a valid signature")
	}
}

func TestNearMissesAreBounded(t *testing.T) {
	for size, want := range map[int]delivery.Reason{1 << 20: delivery.BodyChanged, 1<<20 + 1: delivery.Mismatch} {
		r := testkit.FromFizzy([]byte(strings.Repeat("x", size-1)), key)
		r.Body = append(r.Body, '\n')
		if d := diagnose(t, r); d.Reason != want {
			t.Errorf("%d bytes: %+v, want %s", size, d, want)
		}
	}
	compact := `{"a":[` + strings.Repeat(`"<é/",`, 80_000) + `0]}`
	var indented bytes.Buffer
	_ = json.Indent(&indented, []byte(compact), "", "    ")
	relayed := testkit.FromFizzy(indented.Bytes(), key)
	relayed.Body = []byte(compact)
	if d := diagnose(t, relayed); d.Reason != delivery.BodyChanged {
		t.Errorf("a large body that was compacted: %+v", d)
	}
	// A quick diagnosis still finds the cheap near misses.
	small := senders.Read(testkit.FromFizzy([]byte("{}"), key+"\n"))
	if d := small.Diagnose(sender.Keys{Secrets: secrets(key)}, false); d.Reason != delivery.SecretWhitespace {
		t.Errorf("a quick diagnosis: %+v", d)
	}
	// A document with every quirk has hundreds of spellings, and the later reasons must still get their turn.
	heavy := `{"z":[` + strings.Repeat(`"<é/",{},[],1.0,`, 50_000) + `0],"a":1}`
	if d := diagnose(t, testkit.FromFizzy([]byte(heavy), key+"\n")); d.Reason != delivery.SecretWhitespace {
		t.Errorf("%+v", d)
	}
	if d := diagnose(t, testkit.FromFizzy([]byte(heavy), "wrong")); !strings.Contains(d.Detail, "Not every near miss") {
		t.Errorf("%+v", d)
	}
}
