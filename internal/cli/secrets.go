package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/secret"
)

// secretFlags are the flags that say where secrets come from.
type secretFlags struct {
	values  []string
	envFile string
}

func (f *secretFlags) defineSecret(cmd *cobra.Command, usage string) {
	cmd.Flags().StringArrayVar(&f.values, "secret", nil, usage)
	cmd.Flags().StringVar(&f.envFile, "env-file", "", "read *WEBHOOK_SECRET and *SIGNING_SECRET from this `FILE` (default: .env, if there is one)")
}

// load gathers every secret into one ring. given is the first that was meant for fizztap itself, if any.
func (f *secretFlags) load(notify func(string)) (ring *secret.Keyring, given secret.Secret, err error) {
	var found secret.Found
	for _, value := range f.values {
		if value == "" {
			return nil, given, usagef("--secret is empty: give it the sender's signing secret, or leave it out")
		}
		found.Secrets = append(found.Secrets, secret.Secret{Value: value, Source: "--secret"})
	}
	if value, set := os.LookupEnv(variableFor("secret")); set {
		found.Add(variableFor("secret"), value)
	}
	if len(found.Secrets) > 0 {
		given = found.Secrets[0]
	}
	fromFile, err := f.fromFile(notify)
	if err != nil {
		return nil, given, err
	}
	ring = &secret.Keyring{}
	for _, place := range []secret.Found{found, secret.FromEnvironment(os.Environ()), fromFile} {
		for _, s := range place.Secrets {
			ring.Add(s)
		}
		for _, notice := range place.Notices {
			notify(notice + ".")
		}
	}
	return ring, given, nil
}

func (f *secretFlags) fromFile(notify func(string)) (secret.Found, error) {
	path := cmp.Or(f.envFile, ".env")
	found, err := secret.FromFile(path)
	switch {
	case f.envFile == "" && errors.Is(err, secret.ErrNoFile):
	case err != nil:
		// Going on without its secrets would accept deliveries that the user meant to have checked.
		return found, fmt.Errorf("cannot read %s: %w; fix that, or name another file with --env-file", path, err)
	case f.envFile != "" && len(found.Secrets)+len(found.Notices) == 0:
		notify(path + " has no variable whose name ends in WEBHOOK_SECRET or SIGNING_SECRET.")
	}
	return found, nil
}
