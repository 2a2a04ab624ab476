package connect

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func echoSecret(_ context.Context, value string) (string, error) { return "added " + value, nil }

func TestAnEmptySecretIsRefused(t *testing.T) {
	d := uitest.Drive(New(t.Context(), Config{AddSecret: echoSecret}))
	d.Type(`s""` + uitest.Enter)
	uitest.Shows(t, d.Prompt(), "paste the secret")
	d.Type(uitest.Clear + "abc" + uitest.Enter)
	uitest.Shows(t, d.Notice(), "added abc")
}

func TestPickingATunnel(t *testing.T) {
	var asked []string
	setTunnel := func(kind string) error { asked = append(asked, kind); return nil }
	d := uitest.Drive(New(t.Context(), Config{TunnelKinds: []string{"auto"}, SetTunnel: setTunnel}))
	d.Type("t\r" + "tssh\rhost.test\r")
	d.Send(message.Status{Snapshot: status.Snapshot{Tunnel: status.Tunnel{State: status.Up}}})
	d.Type("tnone\r")
	if !slices.Equal(asked, []string{"auto", "ssh://host.test", ""}) {
		t.Errorf("%q", asked)
	}
}

type fakeFizzy struct {
	token string
	calls []string
}

func (f *fakeFizzy) HasToken() bool { return f.token != "" }

func (f *fakeFizzy) Boards(_ context.Context, token string) ([]Board, error) {
	if cmp.Or(token, f.token) != "good-token" {
		return nil, errors.New("refused (401)")
	}
	f.token = "good-token"
	return []Board{{Name: "Brand", Account: "Acme"}, {Name: "Web", Account: "Side", Admin: true}}, nil
}

func (f *fakeFizzy) Watch(_ context.Context, b Board) error {
	f.calls = append(f.calls, "watch "+b.Name)
	return nil
}

func (f *fakeFizzy) Register(_ context.Context, b Board) error {
	f.calls = append(f.calls, "register "+b.Name)
	return nil
}

func (f *fakeFizzy) PullMissed(context.Context) (string, error) { return "Fetched 2.", nil }

func TestConnectingABoard(t *testing.T) {
	fizzy := &fakeFizzy{token: "revoked"}
	d := uitest.Drive(New(t.Context(), Config{Fizzy: fizzy}))
	d.Type("Bwrong\r")
	uitest.Shows(t, d.Prompt(), "refused (401)", "Fizzy token: █")
	d.Type("good-token")
	uitest.Lacks(t, d.Prompt(), "good")
	d.Type(uitest.Enter)
	uitest.Shows(t, d.Prompt(), "Brand Acme", "Web Side")
	d.Type("\r" + "Bweb\r\r" + "Bside\rj\r" + "p")
	if !slices.Equal(fizzy.calls, []string{"watch Brand", "watch Web", "register Web"}) || d.Notice() != "Fetched 2." {
		t.Error(fizzy.calls, d.Notice())
	}
}

func TestOnlyATypedSecretCanBeRemoved(t *testing.T) {
	secrets := &secret.Keyring{}
	secrets.Add(secret.Secret{Value: "a", Source: "--secret"})
	remove := func(_ context.Context, source string) (string, error) { secrets.Remove(source); return "Removed.", nil }
	d := uitest.Drive(New(t.Context(), Config{Secrets: secrets, AddSecret: remove, RemoveSecret: remove}))
	d.Type("S")
	uitest.Shows(t, d.Notice(), "No secret was added with s")
	secrets.Add(secret.Secret{Value: "b", Source: "the prompt", Origin: secret.Prompt})
	d.Type("S")
	uitest.Lacks(t, d.Prompt(), "--secret")
	d.Type(uitest.Enter)
	if left := secret.Sources(secrets.All()); len(left) != 1 || left[0] != "--secret" {
		t.Error(left)
	}
}
