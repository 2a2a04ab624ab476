package secret

import "testing"

func TestWhichSecretSigns(t *testing.T) {
	flag, other := Secret{Value: "flag"}, Secret{Value: "another flag"}
	own := Secret{Value: "own", Origin: File, Owner: "gitlab"}
	unowned, prefixed := Secret{Value: "unowned", Origin: File}, Secret{Value: "whsec_unowned", Origin: File}
	stripes := Secret{Value: "stripe's", Origin: File, Owner: "stripe"}
	strict := Secret{Value: "strict", Owner: "stripe", Strict: true}
	verifyToken := Secret{Value: "a token", Source: "A_VERIFY_TOKEN", Origin: File, Owner: "gitlab"}
	for name, c := range map[string]struct {
		secrets []Secret
		need    Need
		want    string // the value, then ? for a notice or ! for an error
	}{
		"the one that verified it":       {[]Secret{own, unowned}, Need{VerifiedBy: unowned}, "unowned"},
		"its own":                        {[]Secret{stripes, flag, own}, Need{}, "own"},
		"one typed for a command":        {[]Secret{own, flag}, Need{VerifiedBy: own, FlagsFirst: true}, "flag"},
		"the typed one that verified":    {[]Secret{other, flag}, Need{VerifiedBy: flag, FlagsFirst: true}, "flag"},
		"one with no owner":              {[]Secret{stripes, unowned}, Need{}, "unowned"},
		"a flag before a file":           {[]Secret{unowned, flag}, Need{}, "flag"},
		"the one of the sender's form":   {[]Secret{unowned, prefixed}, Need{Prefixed: true}, "whsec_unowned"},
		"not a handshake's token":        {[]Secret{verifyToken, own}, Need{}, "own"},
		"a handshake's token":            {[]Secret{verifyToken, own}, Need{Token: true}, "a token"},
		"one of two":                     {[]Secret{flag, other}, Need{}, "another flag?"},
		"one of two, as a token":         {[]Secret{flag, other}, Need{Token: true}, "!"},
		"Stripe's form, as a token":      {[]Secret{prefixed}, Need{Token: true}, ""},
		"another's":                      {[]Secret{stripes}, Need{}, "stripe's?"},
		"another's, as a token":          {[]Secret{stripes}, Need{Token: true}, ""},
		"another's, over a signature":    {[]Secret{stripes}, Need{HasSignature: true}, ""},
		"one that is strictly another's": {[]Secret{strict}, Need{FlagsFirst: true}, ""},
	} {
		c.need.Suits = func(string) bool { return true }
		chosen, notice, err := For("gitlab", c.secrets).ToSign(c.need)
		got := chosen.Value
		if notice != "" {
			got += "?"
		} else if err != nil {
			got += "!"
		}
		if got != c.want {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}
