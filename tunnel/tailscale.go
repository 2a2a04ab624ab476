package tunnel

import (
	"context"
	"errors"
	"regexp"
	"strings"
)

var (
	tailscaleURL = regexp.MustCompile(`^(https://\S+)`)

	tailscaleFailures = []knownFailure{
		{signs: []string{"Funnel not available"}, final: true,
			message: "Tailscale Funnel is not allowed for this machine: " +
				"turn on HTTPS and the funnel attribute in the tailnet's admin console"},
		{signs: []string{"Access denied"}, final: true,
			message: "tailscale does not let this user open a funnel: run sudo tailscale set --operator=$USER once"},
		{signs: []string{"shields-up"}, final: true,
			message: "tailscale blocks incoming connections: run tailscale set --shields-up=false"},
		{signs: []string{"listener already exists"},
			message: "tailscale already serves port 443: find it with tailscale funnel status, and stop it"},
		{signs: []string{"failed to connect to local", "Tailscale is stopped", "Logged out"},
			message: "tailscale is not connected: start it and run tailscale up"},
	}
)

func serveTailscale(ctx context.Context, a *attempt) error {
	target, isPort := strings.CutPrefix(a.config.Local, "127.0.0.1:")
	if !isPort {
		target = "http://" + target
	}
	log := &tailscaleLog{attempt: a}
	err := program{
		args:     []string{"funnel", target},
		download: "https://tailscale.com/download",
		read:     log.read,
	}.serve(ctx, a)
	if _, exited := errors.AsType[exitError](err); exited && log.disabled != "" {
		return finalError{errors.New(log.disabled)}
	}
	return err
}

// tailscaleLog follows tailscale, whose URLs stand alone under a heading.
type tailscaleLog struct {
	attempt  *attempt
	previous string
	disabled string // set while Funnel waits to be enabled
}

func (t *tailscaleLog) read(line string) error {
	heading := t.previous
	line = strings.TrimSpace(line)
	t.previous = line
	if url, ok := findURL(tailscaleURL, line); ok && strings.HasPrefix(heading, "Available on the internet") {
		t.disabled = ""
		t.attempt.up(url)
	} else if isPlainURL(line) && len(line) <= maxQuote && strings.Contains(heading, "visit") {
		// It may wait here, and go on once the user has been to that page.
		t.disabled = "Tailscale Funnel is not enabled: enable it at " + line
		t.attempt.down(t.disabled)
	}
	return recognise(tailscaleFailures, line)
}
