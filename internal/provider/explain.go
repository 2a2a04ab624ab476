package provider

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// Signing describes how a message is signed, for a person to read.
type Signing struct {
	Header    string        // the signature header's name
	Scheme    string        // algorithm and encoding
	Template  string        // what is signed, by name
	Signed    string        // what is signed, with this message's values and the body's length
	Received  []string      // the signature header's values
	Time      time.Time     // the sender's timestamp; zero if it gave none that can be read
	Timed     bool          // the timestamp is part of the signed text
	Tolerance time.Duration // how old it may be; zero if the sender documents no limit
}

// Signing needs no secret.
func (m *Message) Signing() Signing {
	s := m.scheme()
	c := s.claim(m.Header)
	signing := Signing{
		Header: s.header, Scheme: s.String(), Template: wordTemplate(s.template),
		Received: m.Header.Values(s.header), Timed: strings.Contains(s.template, "{timestamp}"), Tolerance: s.past,
	}
	var signed strings.Builder
	before, _, _ := strings.Cut(s.template, bodyOnly)
	c.fill(&signed, before)
	signing.Signed = fmt.Sprintf("%s<the raw body, %d bytes>", signed.String(), len(m.Body))
	if t, ok := c.time(); ok {
		signing.Time = t
	} else if t, err := time.Parse(time.RFC3339, m.Header.Get(s.dateHeader)); err == nil {
		signing.Time = t
	}
	return signing
}

func (s scheme) String() string {
	return "HMAC-" + strings.ReplaceAll(s.algorithm.String(), "-", "") + " as " + spell(s.prefix, s.encoding)
}

func spell(prefix string, e encoding) string { return e.String() + around(` after "`, prefix, `"`) }

var angleBrackets = strings.NewReplacer("{", "<", "}", ">")

func wordTemplate(template string) string { return angleBrackets.Replace(cmp.Or(template, bodyOnly)) }
