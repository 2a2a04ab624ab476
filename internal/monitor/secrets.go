package monitor

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/secret"
)

// AddSecret takes a secret that the user typed, checks earlier deliveries with it, and says in a sentence what came of that.
func (m *Monitor) AddSecret(ctx context.Context, value string) (string, error) {
	m.config.Secrets.Add(secret.Secret{Value: value, Source: "the prompt", Typed: true})
	m.public.warnIfOpen()
	verified, failed, err := m.receiver.Recheck(ctx)
	switch {
	case verified+failed == 0:
		return "Secret added, and kept until you quit. It verifies no earlier delivery.", err
	case verified == 0:
		return fmt.Sprintf("Secret added, but %s failed the check: see the Signature tab.", deliveries(failed)), err
	case failed == 0:
		return fmt.Sprintf("Secret added: %s now verified.", deliveries(verified)), err
	}
	return fmt.Sprintf("Secret added: %s now verified, %d not.", deliveries(verified), failed), err
}

// RemoveSecret forgets a secret that the user typed.
func (m *Monitor) RemoveSecret(ctx context.Context, source string) (string, error) {
	err := m.receiver.RemoveSecret(ctx, source)
	m.public.warnIfOpen()
	return "Removed the secret from " + source + ".", err
}

func deliveries(n int) string { return english.Plural(n, "delivery", "deliveries") }
