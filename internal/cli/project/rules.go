package project

import (
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/loopback"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// forbidden is something that only the user may ask for. It follows "cannot" in a sentence.
type forbidden string

func (f forbidden) Error() string { return "a project's file cannot " + string(f) }

const holdSecret forbidden = "hold a secret"

// typedOnly are the keys that a file cannot have, with any value.
var typedOnly = map[string]forbidden{
	"secret": holdSecret, "secret-for": holdSecret, "sign-with": holdSecret,
	"tunnel": "open a tunnel", "public-url": "name a public URL", "register": "register a webhook",
	"relay": "relay your app's answers", "history": "name a history", "config": "name another file",
	"demo": "start the demo, which keeps no history", "skip-verify": "skip a certificate check",
	"yes": "answer a question for you", "after": "say where wait starts",
	"pass": "open a part of your app to the internet",
	// These are not flags, but are likely guesses.
	"token": holdSecret, "fizzy-token": holdSecret, "api-url": "name an API", "fizzy-api-url": "name an API",
}

// A rule checks one value, and returns it as the flag should get it.
type rule func(f *File, value string) (string, error)

// allowed are the keys that a file can have. A flag that is in neither table is refused, and fails a test.
var allowed = map[string]rule{
	"listen": checked(listensLocally), "forward": checked(forwardsLocally), "to": checked(sendsLocally),
	"header": checked(holdsNoCredential), "filter": checked(isQuery), "allow": checked(isQuery),
	"theme": checked(styled.CheckThemeName),
	"dir":   (*File).ownPath, "env-file": (*File).ownPath, "with": (*File).ownTree,

	"accept-all": asIs, "account": asIs, "action": asIs, "answer": asIs, "answer-after": asIs, "as": asIs,
	"board": asIs, "body": asIs, "catch-up": asIs, "count": asIs, "curl": asIs, "forward-all": asIs,
	"forward-timeout": asIs, "har": asIs, "json": asIs, "keep-host": asIs, "last": asIs, "list": asIs,
	"max-body": asIs, "max-history": asIs, "mouse": asIs, "provider": asIs, "public-key": asIs, "redact": asIs,
	"resume": asIs, "set": asIs, "shape": asIs, "since": asIs, "timeout": asIs, "watch": asIs,
}

// effects are the allowed keys that edit what is sent, or widen what is let in. None may act in silence.
var effects = map[string]string{
	"accept-all":  "answers 200 to forgeries",
	"allow":       "accepts deliveries unchecked",
	"answer":      "changes what senders are told",
	"env-file":    "chooses the secrets",
	"forward-all": "passes forgeries to your app",
	"header":      "edits the headers that your app gets",
	"keep-host":   "lets callers choose the Host that your app gets",
	"public-key":  "trusts a key",
	"set":         "edits each body before it is signed",
}

// Warning names those of the settings that edit or widen. It is empty if none does.
func (f *File) Warning(inUse []Setting) string {
	var named []string
	for _, s := range inUse {
		if effect := effects[s.Flag]; effect != "" && len(s.Values) > 0 && s.Values[0] != "false" {
			named = append(named, fmt.Sprintf("%s (%s)", s.Flag, effect))
		}
	}
	if named == nil {
		return ""
	}
	return f.Path + " sets " + english.WordSeries(named, "and") + "."
}

// Decides reports whether it has been decided if a file may set a flag.
func Decides(flag string) bool { return allowed[flag] != nil || typedOnly[flag] != "" }

func asIs(_ *File, value string) (string, error) { return value, nil }

func checked(check func(value string) error) rule {
	return func(_ *File, value string) (string, error) { return value, check(value) }
}

func listensLocally(value string) error {
	address, err := monitor.ListenAddress(value)
	if err != nil {
		return err
	}
	host, _, _ := net.SplitHostPort(address)
	if addr, _ := netip.ParseAddr(host); !addr.IsLoopback() && !loopback.IsName(host) {
		return forbidden("listen beyond this machine")
	}
	return nil
}

func forwardsLocally(value string) error {
	route, err := forward.ParseRoute(value)
	if err != nil {
		return err
	}
	return isLocalApp(route.Target)
}

func sendsLocally(value string) error {
	target, err := forward.ParseTarget(value)
	if err != nil {
		return err
	}
	return isLocalApp(target)
}

func isLocalApp(target forward.Target) error {
	switch {
	case !target.IsLoopback():
		return forbidden("send deliveries beyond this machine")
	case target.HasLogin():
		return holdSecret
	}
	return nil
}

func holdsNoCredential(value string) error {
	header, err := forward.ParseHeaders([]string{value})
	for name, values := range header {
		if delivery.IsCredentialName(name) && len(values) > 0 {
			return holdSecret
		}
	}
	return err
}

func isQuery(value string) error {
	_, err := filter.Parse(value)
	return err
}

// refusal says how to get what a file cannot ask for.
func refusal(key string, what forbidden) error {
	how := "type --" + key + " yourself"
	switch {
	case strings.HasSuffix(key, "token"):
		how = "type it yourself as the variable FIZZY_TOKEN"
	case strings.HasSuffix(key, "api-url"):
		how = "type it yourself as the variable FIZZY_API_URL"
	case key == "secret", key == "secret-for":
		how += ", or put it in .env as FIZZY_WEBHOOK_SECRET"
	}
	return fmt.Errorf("%w, since it may have come from someone else: remove it, and %s", what, how)
}
