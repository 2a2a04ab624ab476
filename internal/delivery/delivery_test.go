package delivery

import (
	"net/http"
	"reflect"
	"slices"
	"testing"
)

func TestOnlyWhatATargetWasSentSettlesIt(t *testing.T) {
	answered := func(target string, kind ForwardKind, status int) Forward {
		return Forward{Target: target, Kind: kind, Outcome: Outcome{Status: status}}
	}
	waiting := Forward{Target: "a", Kind: OnArrival}
	hungUp := Forward{Target: "a", Kind: Replayed, Outcome: Outcome{Error: "closed"}}
	for name, c := range map[string]struct {
		forwards []Forward
		a, worst AppResult
	}{
		"nothing":                 {nil, NotForwarded, NotForwarded},
		"another app's answer":    {[]Forward{waiting, answered("b", Replayed, 200)}, AppWaiting, AppWaiting},
		"its own answer":          {[]Forward{waiting, answered("a", Replayed, 500)}, 500, 500},
		"an edited body":          {[]Forward{waiting, answered("a", Edited, 200)}, AppWaiting, AppWaiting},
		"a replay with no answer": {[]Forward{waiting, hungUp}, AppUnreached, AppUnreached},
		"a failure made good":     {[]Forward{answered("a", OnArrival, 500), answered("a", Replayed, 204)}, 204, 204},
		"a failure at another app": {[]Forward{answered("a", OnArrival, 200), answered("b c", OnArrival, 404)}, 200,
			404},
	} {
		results := ResultsOf(c.forwards)
		if results.Of("a") != c.a || results.Worst() != c.worst {
			t.Errorf("%s gives %q", name, results)
		}
	}
}

func TestWhatHistoryMayDrop(t *testing.T) {
	for _, c := range []struct {
		row                Row
		evictable, refused bool
	}{
		{Row{Status: 200, Verdict: Verified}, false, false},
		{Row{Status: 200, Verdict: Invalid}, false, true},
		{Row{Status: 401, Verdict: Invalid}, true, true},
		{Row{Status: 401, Verdict: Verified}, false, false},
		{Row{Status: 503, Verdict: Unchecked}, false, false},
		{Row{Status: 413}, true, true},
		{Row{Status: 200, Verdict: Unsigned, Probe: true}, true, false},
	} {
		if c.row.Evictable() != c.evictable || c.row.Refused() != c.refused {
			t.Errorf("%+v: evictable is %v, and refused is %v", c.row, c.row.Evictable(), c.row.Refused())
		}
	}
}

func TestCredentialsAreMasked(t *testing.T) {
	private := []string{"Authorization", "Cookie", "Set-Cookie", "X-Api-Key", "Apikey", "X-Gitlab-Token",
		"X-Telegram-Bot-Api-Secret-Token", "X-Hook-Secret", "X-Auth-Key"}
	public := []string{"X-Webhook-Signature", "Idempotency-Key", "I-Twilio-Idempotency-Token", "X-Event-Key",
		"X-Author"}
	header := http.Header{}
	for _, name := range slices.Concat(private, public) {
		header.Set(name, "value")
	}
	for name, values := range MaskHeader(header, IsCredentialName) {
		if (values[0] == Masked) != slices.Contains(private, name) || header.Get(name) != "value" {
			t.Errorf("%s is shown as %s", name, values[0])
		}
	}
}

func TestEndToEndDropsWhatDescribesTheConnection(t *testing.T) {
	got := EndToEnd(http.Header{"Connection": {"close, X-Hop"}, "X-Hop": {"1"}, "Host": {"a"}, "Content-Length": {"1"},
		"X-Kept": {Concealed{Source: "A"}.Mark()}})
	if want := (http.Header{"X-Kept": {"[secret from A]"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestARequestLineCannotNameAHost(t *testing.T) {
	for path, want := range map[string]string{
		"/a?b": "/a?b", "http://evil.test/a?b": "/a?b", "http://evil.test?b": "/?b", "http://evil.test": "/", "*": "/",
		"/" + Concealed{"A", "0a0a", "abb"}.Mark(): "/[secret%20from%20A]",
	} {
		if got := (Request{Path: path}).OriginPath(); got != want {
			t.Errorf("%q gives %q, want %q", path, got, want)
		}
	}
}
