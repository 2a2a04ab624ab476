package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// AddSecret takes a secret that the user typed, checks earlier deliveries with it, and
// says in a sentence what came of that.
func (m *Monitor) AddSecret(ctx context.Context, value string) (string, error) {
	var typed secret.Findings
	if typed.Add(secret.Secret{Value: value, Source: "the prompt", Origin: secret.Prompt}); len(typed.Notices) > 0 {
		return "", errors.New("that is not the secret itself: paste the value that it refers to")
	}
	m.config.Secrets.Add(typed.Secrets[0])
	m.public.warnIfOpen()
	verified, failed, err := m.receiver.Recheck(ctx)
	switch {
	case verified+failed == 0:
		return "Secret added, and kept until you quit. It verifies no earlier delivery.", err
	case verified == 0:
		return fmt.Sprintf("Secret added, but %s failed the check: see the Signature tab.", delivery.Count(failed)), err
	case failed == 0:
		return fmt.Sprintf("Secret added: %s now verified.%s", delivery.Count(verified), m.replayAdvice()), err
	}
	return fmt.Sprintf("Secret added: %s now verified, %d not.%s", delivery.Count(verified), failed, m.replayAdvice()),
		err
}

// replayAdvice follows a recheck, after which a row can look fine although the app never got it.
func (m *Monitor) replayAdvice() string {
	if len(m.config.Forward.Routes) == 0 || m.config.Forward.All {
		return ""
	}
	return " Any that had been refused are not forwarded: replay them with r or fizztap send."
}

// RemoveSecret forgets a secret that the user typed.
func (m *Monitor) RemoveSecret(ctx context.Context, source string) (string, error) {
	err := m.receiver.RemoveSecret(ctx, source)
	m.public.warnIfOpen()
	return "Removed the secret from " + source + ".", err
}

func (m *Monitor) rereadSecretFiles(ctx context.Context) {
	c := m.config
	changed, notices := c.SecretFiles.Reread()
	for _, notice := range notices {
		c.Status.Notify(status.Warning, notice+".")
	}
	if len(changed) == 0 {
		return
	}
	said := english.WordSeries(changed, "and") + " changed"
	if !c.Secrets.SetFromFiles(c.SecretFiles.Secrets()) {
		c.Status.Notify(status.Warning, said+", and no secret is left. The earlier ones stay in use until you restart.")
		return
	}
	m.public.warnIfOpen()
	summary, _ := c.Secrets.Summary()
	said += ". Now using " + cmp.Or(summary, "no secret") + "."
	verified, _, err := m.receiver.Recheck(ctx)
	if verified > 0 {
		said += fmt.Sprintf(" %s now verified.%s", delivery.Count(verified), m.replayAdvice())
	}
	c.Status.Notify(status.Info, said)
	if err != nil && ctx.Err() == nil {
		c.Status.Notify(status.Failure, err.Error())
	}
}
