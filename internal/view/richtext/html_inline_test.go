package richtext

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func TestSuperscriptsAndSubscriptsAreToldFromText(t *testing.T) {
	expectHTML(t, "H<sub>2</sub>O, x<sup>2</sup>, 10<sup>-3</sup> m", 0, "H₂O, x², 10⁻³ m")
	expectHTML(t, "2<sup>n+1</sup>, a<sub><b>max</b></sub>", 0, "2^(n+1), a_(max)")
	expectHTML(t, "<sub>Sent by a bot</sub> <sup>today</sup>", 0, "Sent by a bot today")
}

func TestColouredTextIsNoHighlight(t *testing.T) {
	for css, want := range map[string]styled.Style{
		"color:var(--highlight-1);":               {Color: styled.Yellow},
		"color: var(--highlight-6)":               {Color: styled.Blue},
		"background-color:var(--highlight-bg-7);": {Color: styled.Lime, Reverse: true},
	} {
		if got := HTML(`<mark style="`+css+`">x</mark>`, "", 0)[0][0].Style(); got != want {
			t.Errorf("%s gave %+v", css, got)
		}
	}
}

func TestAFilesIconIsNoCaption(t *testing.T) {
	expectHTML(t, `<action-text-attachment content-type="text/csv" filename="hours.csv" filesize="8">`+
		`<div class="attachment">`+
		`<span class="attachment__icon">csv</span><strong class="attachment__name">hours.csv</strong></div>`,
		0, "[file] hours.csv · 8 Bytes")
}

func TestShortURLKeepsTheRealHost(t *testing.T) {
	token := strings.Repeat("t", maxWholeURL)
	for address, want := range map[string]string{
		"https://a.test/cards/2#comment_1":            "",
		"https://a.test/" + token + " and words":      "",
		"urn:" + token:                                "",
		"https://a.test:8443/" + token + "/a.png":     "https://a.test:8443/…/a.png",
		"https://a.test/a.png?sig=" + token:           "https://a.test/a.png?…",
		"https://a.test/" + token:                     "https://a.test/" + token[:maxURLTail-1] + "…",
		"https://good.test." + token + "@evil.test/x": "https://evil.test/x",
		"https://good.test." + token + ".evil.test/x": "",
	} {
		if got := ShortURL(address); got != cmp.Or(want, address) {
			t.Errorf("%s gave %s", address, got)
		}
	}
}

func TestAShortenedAddressLinksToTheWhole(t *testing.T) {
	long := "https://a.test/" + strings.Repeat("t", maxWholeURL) + "/a.png"
	short := Options{ShortURLs: true}
	for want, lines := range map[string][]styled.Line{
		"[file] a.png\n       https://a.test/…/a.png": short.HTML(
			`<action-text-attachment filename="a.png" url="` + long + `">`),
		"see (https://a.test/…/a.png)":  short.Markdown("[see](" + long + ")"),
		"at https://a.test/…/a.png now": short.Markdown("at " + long + " now"),
	} {
		expectRows(t, lines, strings.Split(want, "\n")...)
		for _, span := range slices.Concat(lines...) {
			if strings.Contains(span.String(), "a.png") && span.Target() != long {
				t.Errorf("%q links to %q", span, span.Target())
			}
		}
	}
}
