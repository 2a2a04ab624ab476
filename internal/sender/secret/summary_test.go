package secret

import "testing"

func TestManyIssuedSecretsAreCounted(t *testing.T) {
	sources := []string{IssuedFor("Brand", "").Source, "--secret"}
	if got := List(sources); got != "the webhook on Brand, --secret" {
		t.Errorf("got %q", got)
	}
	for _, board := range []string{"Web App", "Hiring", "Ideas"} {
		sources = append(sources, IssuedFor(board, "").Source)
	}
	if got := List(sources); got != "--secret, 4 registered webhooks" {
		t.Errorf("got %q", got)
	}
}
