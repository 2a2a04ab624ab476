package redact

import (
	"fmt"
	"math"
	"net/netip"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/tidwall/gjson"
	"pgregory.net/rapid"
)

// standInUnder redacts a value, given as JSON, under a key. It fails if the value stays.
func standInUnder(t rapid.TB, key, value string) gjson.Result {
	t.Helper()
	got, _ := redact(t, from("X-Unknown", fmt.Sprintf(`{%q:%s}`, key, value)))
	standIn := gjson.GetBytes(got.Body, key)
	if !gjson.ValidBytes(got.Body) || standIn.Raw == value {
		t.Fatalf("%s became %s", value, got.Body)
	}
	return standIn
}

func TestAnIPAddressStaysOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{4, 16}).Draw(t, "size")
		ip, _ := netip.AddrFromSlice(rapid.SliceOfN(rapid.ByteRange(1, 126), size, size).Draw(t, "bytes"))
		got := standInUnder(t, "client_ip", strconv.Quote(netip.AddrPortFrom(ip, 443).String())).Str
		if parsed, err := netip.ParseAddrPort(got); err != nil || parsed.Addr().Is4() != ip.Is4() {
			t.Fatalf("%s became %s", ip, got)
		}
	})
}

func TestABirthdayStaysADate(t *testing.T) {
	layouts := []string{
		`"2006-01-02"`, `"2006-01-02T15:04:05Z"`, `"02.01.2006"`, `"1/2/06"`, `20060102`, `"January 2, 2006"`,
		`"--01-02"`, `{"day":2,"month":1,"year":2006}`,
	}
	rapid.Check(t, func(t *rapid.T) {
		born := time.Unix(rapid.Int64Range(-1e9, 1.2e9).Draw(t, "born"), 0).UTC()
		layout := rapid.SampledFrom(layouts).Draw(t, "layout")
		got := standInUnder(t, "date_of_birth", born.Format(layout))
		if _, err := time.Parse(layout, got.Raw); err != nil {
			t.Fatal(err)
		}
	})
}

func TestACoordinateStaysOnTheGlobe(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		degrees := fmt.Sprintf("%.5f", rapid.Float64Range(-180, 180).Draw(t, "degrees"))
		if got := standInUnder(t, "longitude", degrees); got.Type != gjson.Number || math.Abs(got.Num) > 90 {
			t.Fatalf("%s became %s", degrees, got.Raw)
		}
	})
}

func TestAStandInKeepsWhatAParserChecks(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"user_id", "b552c442-62c9-40da-9932-ed8cb6e15a3f", `[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-9[\da-f-]{16}`},
		{"user_id", "U111", `U\d{3}`},
		{"user_id", "auth0|5f7c8ec7", `auth0\|\w{8}`},
		{"client_secret", "pi_1Abc2_secret_9Xyz8", `pi_\w{5}_secret_\w{5}`},
		{"authorization", "Bearer abc123", `Bearer \w{6}`},
		{"phone", "+972 54 765 4321", `\+972 54 \d{3} \d{4}`},
		{"birthday", "0000-04-12", `0000-1[012]-1[01]`},
		{"card_number", "xxxxxxxxxxx4009", `x{11}\d{4}`},
	} {
		got := standInUnder(t, c.key, strconv.Quote(c.value)).Str
		if !regexp.MustCompile("^" + c.want + "$").MatchString(got) {
			t.Errorf("%s became %s", c.value, got)
		}
	}
}

func TestCheckDigitsStillHold(t *testing.T) {
	for _, c := range []struct {
		key, valid, mistyped string
		isValid              func(string) bool
	}{
		{"card_number", "4242 4242 4242 4242", "4242 4242 4242 4241", isCardNumber},
		{"card_number", "378282246310005", "378282246310050", isCardNumber},
		{"iban", "GB82 WEST 1234 5698 7654 32", "GB82 WEST 1234 5698 7654 23", isIBAN},
		{"iban", "DE89370400440532013000", "DE98370400440532013000", isIBAN},
	} {
		got := standInUnder(t, c.key, strconv.Quote(c.valid)).Str
		if !c.isValid(c.valid) || c.isValid(c.mistyped) || !c.isValid(got) || got[:2] != c.valid[:2] {
			t.Errorf("%s became %s", c.valid, got)
		}
	}
}
