package cli

import (
	"errors"
	"fmt"
	"net/url"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// check finds every mistake that needs no file or network, before anything is opened.
func (f *monitorFlags) check(typed func(flag string) bool) (err error) {
	if f.Demo {
		if slices.ContainsFunc([]string{"tunnel", "public-url", "register", "watch", "secret", "secret-for"}, typed) {
			return errors.New("--demo uses a public secret and no network, " +
				"so it takes no --secret, --tunnel, --public-url, --watch or --register")
		}
		f.Tunnel, f.PublicURL, f.Fizzy = "", "", fizzy.Options{}
		// The demo ignores settings from the environment, which are meant for real deliveries.
		if !typed("forward") {
			f.forwards, f.Forward.Relay = nil, f.Forward.Relay && typed("relay")
		}
		if !typed("pass") {
			f.passes = nil
		}
		if !typed("sign-with") {
			f.Forward.SignWith = ""
		}
	}
	signWith, err := readSignWith(f.Forward.SignWith, typed("sign-with"))
	f.Forward.SignWith = signWith.Value
	switch {
	case err != nil:
		return err
	case typed("catch-up") && f.Fizzy.CatchUp && len(f.Fizzy.Watch)+len(f.Fizzy.Register) == 0:
		return errors.New("--catch-up needs a board to catch up on: add --watch BOARD or --register BOARD")
	case f.timeout < 0 || f.Forward.Timeout <= 0:
		return errors.New("a timeout must be more than zero, as in 30s")
	case f.MaxBody > payload.MaxSize:
		return errors.New("--max-body can be 512MiB at most")
	}
	if f.Listen != "" {
		if f.Listen, err = monitor.ListenAddress(f.Listen); err != nil {
			return err
		}
	}
	if f.filter, err = f.addTo(f.filter); err != nil {
		return err
	}
	if f.query, err = filter.Parse(f.filter); err != nil {
		return err
	}
	if err := f.checkForwarding(); err != nil {
		return err
	}
	if err := f.checkPasses(); err != nil {
		return err
	}
	if err := f.checkSenderFlags(typed); err != nil {
		return err
	}
	return f.checkPublicAddress()
}

func (f *monitorFlags) checkForwarding() (err error) {
	const needsPath = "--relay needs %s, as in --forward localhost:3000/webhooks, " +
		"so that a caller cannot choose the path"
	if f.Forward.Relay && len(f.forwards) == 0 {
		return fmt.Errorf(needsPath, "a target that has a path")
	}
	for _, text := range f.forwards {
		route, err := forward.ParseRoute(text)
		if err != nil {
			return fmt.Errorf("--forward: %w", err)
		}
		if f.Forward.Relay && !route.Target.HasPath() {
			return fmt.Errorf(needsPath, "a path on every target")
		}
		f.Forward.Routes = append(f.Forward.Routes, route)
	}
	f.Forward.Options, err = f.options()
	return err
}

func (f *monitorFlags) checkSenderFlags(typed func(flag string) bool) error {
	if f.Forward.Relay && typed("relay") && !typed("answer") && !typed("answer-after") {
		f.Answer, f.AnswerAfter = 0, 0 // a typed flag wins over a variable or the file
	}
	switch {
	case (f.Answer != 0 || typed("answer")) && (f.Answer < 200 || f.Answer > 599):
		return errors.New("--answer needs an HTTP status from 200 to 599, as in 503")
	case f.AnswerAfter < 0:
		return errors.New("--answer-after cannot be less than zero: write a time such as 10s")
	case f.Forward.Relay && (f.Answer != 0 || f.AnswerAfter != 0):
		return errors.New("--relay gives the sender your app's answer, so it takes no --answer or --answer-after")
	}
	for _, text := range f.allows {
		q, err := filter.Parse(text)
		if err == nil && q.Empty() { // as from a shell variable that is not set
			err = errors.New("it is empty: give it a query such as provider:paypal")
		}
		if err != nil {
			return fmt.Errorf("--allow: %w", err)
		}
		f.Allow = append(f.Allow, q)
	}
	for i, text := range f.publicKeys {
		source := "--public-key"
		if i > 0 {
			source += fmt.Sprintf(" #%d", i+1)
		}
		key, err := signature.ParsePublicKey(text, source)
		if err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		f.public = append(f.public, key)
	}
	return nil
}

// checkPasses reads each --pass. Call it once the forwarding targets have been read.
func (f *monitorFlags) checkPasses() error {
	for _, text := range f.passes {
		pass, err := forward.ParsePass(text)
		if err != nil {
			return fmt.Errorf("--pass: %w", err)
		}
		if slices.ContainsFunc(f.Passes, func(other forward.Pass) bool { return other.Path() == pass.Path() }) {
			return fmt.Errorf("--pass names %s twice: a path can go to only one app", pass.Path())
		}
		for _, route := range f.Forward.Routes {
			if pass.Exposes(route.Target) {
				return fmt.Errorf("--pass %s would let anyone reach your handler at %s unverified: "+
					"name a path that the handler is not under", pass.Path(), route.Target.Short())
			}
		}
		f.Passes = append(f.Passes, pass)
	}
	return nil
}

func (f *monitorFlags) checkPublicAddress() error {
	if f.PublicURL != "" {
		if u, err := url.Parse(f.PublicURL); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return errors.New("--public-url needs a whole http or https URL, as in https://hooks.example.com")
		}
	}
	if len(f.Fizzy.Register) > 0 && f.Tunnel == "" && f.PublicURL == "" {
		f.Tunnel = "auto"
	}
	if f.Tunnel == "" {
		return nil
	}
	return monitor.CheckTunnel(f.Tunnel, f.PublicURL)
}
