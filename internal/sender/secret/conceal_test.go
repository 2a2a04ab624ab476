package secret

import (
	"encoding/json"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

const awkward = `q8+Zr/k2 L%25&m\0x7Pw9Yb==`

func TestASecretIsConcealedAndPutBackHoweverItIsEscaped(t *testing.T) {
	secrets := []Secret{{Value: awkward[:len(awkward)-3], Source: "a typo"}, {Value: awkward, Source: "A"}}
	lower := regexp.MustCompile(`%..`).ReplaceAllStringFunc(url.QueryEscape(awkward), strings.ToLower)
	asJSON, _ := json.Marshal(awkward)
	for _, written := range []string{
		awkward, url.QueryEscape(awkward), url.PathEscape(awkward), lower, url.QueryEscape(url.PathEscape(awkward)),
		"%71" + awkward[1:], html.EscapeString(awkward),
		strings.ReplaceAll(strings.Trim(string(asJSON), `"`), "/", `\/`),
	} {
		r := delivery.Request{Path: "/in?a=%20&key=" +
			written + "&b", Header: http.Header{"Referer": {written + written}}}
		found := Conceal(&r, secrets)
		if got := delivery.Readable(r.Path); !found || got != "/in?a=%20&key=[secret from A]&b" ||
			strings.Contains(r.Header.Get("Referer"), "7Pw9") {
			t.Errorf("%s is concealed as %q and %q", written, got, r.Header)
		}
		Reveal(&r, "", secrets)
		if r.Path != "/in?a=%20&key="+written+"&b" || r.Header.Get("Referer") != written+written {
			t.Errorf("%s comes back as %q and %q", written, r.Path, r.Header)
		}
		if got := Hide("bad key "+written, secrets); got != "bad key [secret from A]" {
			t.Errorf("%s is hidden as %q", written, got)
		}
	}
}

func TestASecretInsideTheNameOfASourceIsLeftAlone(t *testing.T) {
	secrets := []Secret{{Value: "a long enough secret", Source: "FIZZY_WEBHOOK_SECRET"},
		{Value: "WEBHOOK_SECRET", Source: "B"}}
	r := delivery.Request{Path: "/a long enough secret"}
	Conceal(&r, secrets)
	Reveal(&r, "", secrets)
	if r.Path != "/a long enough secret" {
		t.Errorf("it comes back as %q", r.Path)
	}
}

func FuzzConceal(f *testing.F) {
	f.Add("/in?key="+url.QueryEscape(awkward), awkward)
	f.Add(`%25%25%25%2525252525%%%%%`, `%%%%%%%%`)
	f.Fuzz(func(t *testing.T, path, value string) {
		if strings.ContainsAny(path, "\x00\x01") { // HTTP allows neither
			t.Skip()
		}
		r, secrets := delivery.Request{Path: path}, []Secret{{Value: value, Source: "A"}}
		Conceal(&r, secrets)
		Reveal(&r, "", secrets)
		if r.Path != path {
			t.Errorf("%q comes back as %q", path, r.Path)
		}
	})
}

func TestAConcealedSecretIsPutBackByItsValue(t *testing.T) {
	r := delivery.Request{Path: "/gitlabs-token"}
	Conceal(&r, []Secret{{Value: "gitlabs-token", Source: "--secret"}})
	if Reveal(&r, "gitlab", []Secret{{Value: "whsec_stripes", Source: "--secret"}}); Missing(r) != "--secret" {
		t.Errorf("another secret from the same source made it %q", r.Path)
	}
	if Reveal(&r, "gitlab", []Secret{{Value: "gitlabs-token", Source: "elsewhere"}}); r.Path != "/gitlabs-token" {
		t.Errorf("the same secret from another source made it %q", r.Path)
	}
}
