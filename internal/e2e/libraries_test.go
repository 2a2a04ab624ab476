//go:build unix

package e2e

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/fixtures"
)

// libraries are installed by .ci/run, which pins their versions.
var libraries = []string{
	"stripe", "@octokit/webhooks", "@octokit/webhooks-schemas", "ajv", "@shopify/shopify-api", "@slack/bolt",
	"@paddle/paddle-node-sdk", "standardwebhooks", "twilio", "@linear/sdk/webhooks", "discord-interactions",
	"@sendgrid/eventwebhook", "cloudevents",
}

// startLibraries runs handlers that are made of the senders' own libraries, and returns their address.
func startLibraries(t *testing.T, h *home, secret string) string {
	probe := append([]string{"-e", "process.argv.slice(1).forEach((name) => require.resolve(name))"}, libraries...)
	if exec.Command("node", probe...).Run() != nil {
		t.Skip("it needs Node, and in NODE_PATH the libraries that .ci/run installs")
	}
	args := []string{"testdata/libraries.cjs", secret}
	for _, name := range []string{"discord/command", "sendgrid/delivered"} {
		f, err := fixtures.Sample(name)
		h.must(err)
		args = append(args, f.Secret) // the public test key
	}
	node := exec.CommandContext(t.Context(), "node", args...)
	node.Stderr = os.Stderr
	out, err := node.StdoutPipe()
	h.must(err)
	h.must(node.Start())
	t.Cleanup(func() { _ = node.Wait() }) // the test's context has killed it
	address, err := bufio.NewReader(out).ReadString('\n')
	h.must(err)
	return strings.TrimSpace(address)
}

func TestTheSendersOwnLibrariesAcceptTheSamples(t *testing.T) {
	const secret = "whsec_dGhlIGhhbmRsZXIncyBzZWNyZXQ="
	h := newHome(t)
	address := startLibraries(t, h, secret)
	for _, name := range []string{"stripe", "github", "shopify", "slack", "paddle", "standard", "twilio", "linear"} {
		h.run("send", name, "--to", address+"/"+name, "--secret", secret).succeeds("200 OK")
		refused := h.run("send", name, "--to", address+"/"+name, "--secret", "whsec_YW5vdGhlcg==").exits(1, "400")
		lacks(t, refused.stdout, "200 OK")
	}
	for _, name := range []string{"stripe", "shopify", "paddle", "cloudevents"} {
		h.run("check", address+"/"+name, "--provider", name, "--secret", secret).succeeds("0 failed")
	}
	for _, name := range []string{"discord", "sendgrid", "cloudevents"} {
		h.run("send", name, "--to", address+"/"+name).succeeds("200 OK")
		h.run("send", "generic", "--to", address+"/"+name, "--secret", secret).exits(1, "400")
	}
}
