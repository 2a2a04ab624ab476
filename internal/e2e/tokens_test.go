//go:build unix

package e2e

import (
	"encoding/base64"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// The monitor has no secret, so it cannot conceal one on arrival: only knowing each sender's scheme keeps it out.
func TestNoSendersTokenReachesAFixtureSnippetOrArchive(t *testing.T) {
	h := newHome(t)
	m := h.start()
	h.run(append([]string{"send", "--to", m.address, "--secret", testkit.Secret}, fixtures.Samples()...)...).succeeds()
	for _, r := range []delivery.Request{
		{Header: http.Header{"X-Hook-Secret": {testkit.Secret}}},
		{Header: http.Header{}, Body: []byte(`{"verification_token":"` + testkit.Secret + `"}`)},
		{Body: []byte("{}"), Header: http.Header{
			"X-Gitlab-Event": {"Push Hook"}, "X-Gitlab-Token": {testkit.Secret},
			"Webhook-Signature": {"v1,AAAA"}, "Webhook-Id": {"1"},
		}},
	} {
		r.Method, r.Path = http.MethodPost, "/"
		m.deliver(r)
	}
	subscribe := "/?hub.mode=subscribe&hub.challenge=1&hub.verify_token=" + testkit.Secret
	m.deliver(delivery.Request{Method: http.MethodGet, Path: subscribe})

	spellings := []string{testkit.Secret, base64.StdEncoding.EncodeToString([]byte("fizztap:" + testkit.Secret))}
	h.run("save", "--filter", "since:1h").succeeds("asana/handshake", "notion/verification")
	h.run("save", "--filter", "since:1h", "--redact", "--dir", "redacted").succeeds()
	archive := h.run("list", "--har").succeeds().stdout
	lacks(t, h.shell("cat testdata/webhooks/*/* redacted/*/*").succeeds().stdout+archive, spellings...)
	stored, last := h.list(), ""
	for _, r := range stored {
		if r.Sender != last || r.Method != http.MethodPost {
			lacks(t, h.run("show", strconv.FormatInt(r.Seq, 10), "--as", "python").succeeds().stdout, spellings...)
		}
		last = r.Sender
	}

	// What went out is whole enough to be signed again, and to be known for what it was.
	h.write("all.har", archive)
	for _, exported := range []string{"all.har", "testdata/webhooks", "redacted"} {
		app := homeIn(t)
		acceptsAll := app.monitor(append(testKeyFlags(), "--accept-all")...)
		h.run("send", exported, "--to", acceptsAll.address, "--secret", testkit.Secret).succeeds()
		equal(t, "the senders and actions in "+exported, kindsOf(app.list()), kindsOf(stored))
		equal(t, "what does not verify in "+exported, kindsOf(app.list("sig:invalid,stale")), "")
	}
}

func kindsOf(records []record) string {
	var kinds []string
	for _, r := range records {
		// An archive's offers of a key are not sent.
		if kind := r.Sender + "/" + r.Action; kind != "asana/handshake" && kind != "notion/verification" {
			kinds = append(kinds, kind)
		}
	}
	slices.Sort(kinds)
	return strings.Join(kinds, " ")
}
