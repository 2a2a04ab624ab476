package tunnel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	// The frame sets the tunnel's URL apart from api.trycloudflare.com in an error.
	cloudflaredURL    = regexp.MustCompile(`\|\s+(https://[a-z0-9-]+\.trycloudflare\.com)\s+\|`)
	cloudflaredJoined = regexp.MustCompile(`Registered tunnel connection|Connection \S+ registered`)
	cloudflaredLost   = regexp.MustCompile(
		`Unregistered tunnel connection|Connection terminated|Retrying connection|Lost connection`)
	cloudflaredIndex = regexp.MustCompile(`connIndex=\d\b`)

	cloudflaredFailures = []knownFailure{
		{signs: []string{"429 Too Many Requests"},
			message: "Cloudflare is limiting new quick tunnels from this address: " +
				"wait a few minutes, or try another --tunnel"},
		{signs: []string{"failed to request quick Tunnel"},
			message: "cloudflared cannot reach Cloudflare to ask for a tunnel: check the network and firewall"},
		{signs: []string{"flag provided but not defined"},
			message: "this cloudflared is too old: update it", final: true},
	}
)

func serveCloudflared(ctx context.Context, a *attempt) error {
	// Ingress rules in the user's own configuration would silently win over --url.
	folder, err := os.MkdirTemp("", "fizztap-cloudflared-")
	config := filepath.Join(folder, "config.yml")
	if err == nil {
		defer os.RemoveAll(folder)
		err = os.WriteFile(config, []byte("{}\n"), 0o600)
	}
	if err != nil {
		return fmt.Errorf("cannot write a configuration for cloudflared (%w): check the temporary folder", err)
	}
	log := &cloudflaredLog{attempt: a, connections: map[string]bool{}}
	return program{
		// A quick tunnel's default is QUIC with no fallback, which fails where UDP is blocked.
		args: []string{
			"tunnel", "--config", config, "--no-autoupdate", "--protocol", "http2", "--grace-period", "1s",
			"--url", "http://" + a.config.Local,
		},
		download:   "https://github.com/cloudflare/cloudflared/releases",
		dropPrefix: "TUNNEL_",
		read:       log.read,
	}.serve(ctx, a)
}

// cloudflaredLog follows cloudflared, which prints its URL before that works
// and reconnects by itself.
type cloudflaredLog struct {
	attempt     *attempt
	url         string
	connections map[string]bool
}

func (c *cloudflaredLog) read(line string) error {
	wasUp := c.attempt.url != ""
	if url, ok := findURL(cloudflaredURL, line); ok && !wasUp {
		c.url = url
		c.attempt.note("a new trycloudflare.com name needs about 30 s to reach DNS, " +
			"and a resolver that asks sooner can miss it for half an hour")
	}
	switch {
	case cloudflaredJoined.MatchString(line):
		c.connections[cloudflaredIndex.FindString(line)] = true
	case cloudflaredLost.MatchString(line):
		delete(c.connections, cloudflaredIndex.FindString(line))
	case wasUp && strings.Contains(line, "Unauthorized: "):
		// After a long sleep it would retry a forgotten tunnel for ever.
		return errors.New("cloudflared's quick tunnel has expired: asking for a new one")
	case !wasUp:
		if err := recognise(cloudflaredFailures, line); err != nil {
			return err
		}
	}
	if c.url != "" && len(c.connections) > 0 {
		c.attempt.up(c.url)
	} else if wasUp {
		c.attempt.down("cloudflared lost its connection and is reconnecting: check the network if this lasts")
	}
	return nil
}
