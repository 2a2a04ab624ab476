package connect

import (
	"context"
	"slices"
	"testing"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func echoSecret(_ context.Context, value string) (string, error) { return "added " + value, nil }

func TestAnEmptySecretIsRefused(t *testing.T) {
	d := uitest.Drive(New(t.Context(), Config{AddSecret: echoSecret}).Update)
	d.Type(`s""` + uitest.Enter)
	uitest.Shows(t, d.Prompt(), "paste the secret")
	d.Type(uitest.Clear + "abc" + uitest.Enter)
	uitest.Shows(t, d.Notice(), "added abc")
}

func TestPickingATunnel(t *testing.T) {
	var asked []string
	d := uitest.Drive(New(t.Context(), Config{TunnelKinds: []string{"auto"}, SetTunnel: func(kind string) error { asked = append(asked, kind); return nil }}).Update)
	d.Type("t\r" + "tssh\rhost.test\r")
	d.Send(message.Status{Snapshot: status.Snapshot{Tunnel: status.Tunnel{State: status.Up}}})
	d.Type("tnone\r")
	if !slices.Equal(asked, []string{"auto", "ssh://host.test", ""}) {
		t.Errorf("%q", asked)
	}
}
