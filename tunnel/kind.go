package tunnel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/suggest"
)

const auto = "auto"

// kind is one way to get a public URL.
type kind struct {
	name         string
	needsAccount bool
	// serve holds one connection or child until it fails or ctx ends. It
	// leaves nothing running, and always returns why it stopped.
	serve func(ctx context.Context, a *attempt) error
}

// namedKinds is in the order auto tries them: those that need no program first.
var namedKinds = []kind{
	{name: "localhost.run", serve: serveLocalhostRun},
	{name: "pinggy", serve: servePinggy},
	{name: "cloudflared", serve: serveCloudflared},
	{name: "ngrok", serve: ngrok{}.serve, needsAccount: true},
	{name: "tailscale", serve: serveTailscale, needsAccount: true},
}

// parseKind returns the kinds that text stands for.
func parseKind(text string) ([]kind, error) {
	name := strings.ToLower(text)
	if name == auto {
		return slices.DeleteFunc(slices.Clone(namedKinds), func(k kind) bool { return k.needsAccount }), nil
	}
	if strings.HasPrefix(name, "ssh://") {
		server, err := parseOwnServer(text)
		if err != nil {
			return nil, err
		}
		return []kind{{name: "ssh://" + strings.TrimSuffix(server.address, ":22"), serve: server.serve}}, nil
	}
	if domain, ok := strings.CutPrefix(name, "ngrok:"); ok {
		return ngrokAt(domain)
	}
	for _, k := range namedKinds {
		if k.name == name {
			return []kind{k}, nil
		}
	}
	// A mistyped address can hold a password.
	if _, host, ok := strings.Cut(text, "@"); ok {
		text = "…@" + host[strings.LastIndex(host, "@")+1:]
	}
	return nil, fmt.Errorf("unknown tunnel kind %q%s The kinds are %s, ngrok:DOMAIN and %s",
		text, suggest.Offer("%s", suggest.Nearest(text, Kinds())), strings.Join(Kinds(), ", "), ownServerForm)
}

// finalError is a failure that retrying cannot fix.
type finalError struct{ error }

func isFinal(err error) bool {
	_, ok := errors.AsType[finalError](err)
	return ok
}
