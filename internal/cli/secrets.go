package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// secretFlags are the flags that say where secrets come from.
type secretFlags struct {
	values  []string
	envFile string
}

func (f *secretFlags) defineSecret(cmd *cobra.Command, help string) {
	cmd.Flags().StringArrayVar(&f.values, "secret", nil, help)
	cmd.Flags().StringVar(&f.envFile, "env-file", "", "read *WEBHOOK_SECRET and *SIGNING_SECRET from this `FILE` (default: .env.development.local, .env.local, .env.development and .env)")
}

// secrets are all that a command has found.
type secrets struct {
	ring  *secret.Keyring
	given secret.Secret // the first that was meant for fizztap itself, if any
	files *secret.Files
}

func (a *app) signer(s secrets) forward.Signer {
	return forward.Signer{Secrets: s.ring, With: s.given, Senders: a.senders}
}

// loadSecrets gathers every secret into one ring: typed ones, then variables, then files.
func (a *app) loadSecrets(f secretFlags, notify func(string)) (secrets, error) {
	var own secret.Found
	for _, value := range f.values {
		if value == "" {
			return secrets{}, usage.Errorf("--secret is empty: give it the sender's signing secret, or leave it out")
		}
		own.Secrets = append(own.Secrets, secret.Secret{Value: value, Source: "--secret"})
	}
	if value, set := os.LookupEnv(variableFor("secret")); set {
		own.Add(variableFor("secret"), value)
	}
	all := secrets{ring: &secret.Keyring{}, files: secret.FilesIn(".", a.inProject("."))}
	if len(own.Secrets) > 0 {
		all.given = own.Secrets[0]
	}
	if f.envFile != "" {
		all.files = secret.FileNamed(f.envFile)
	}
	inFiles, err := all.files.Read()
	for _, place := range []secret.Found{own, secret.FromEnvironment(os.Environ()), inFiles} {
		for _, s := range place.Secrets {
			all.ring.Add(s)
		}
		for _, notice := range place.Notices {
			notify(notice + ".")
		}
	}
	return all, err
}

// secretsAtHand are those in the environment and in files, for keeping them out of what is exported.
func (a *app) secretsAtHand() []secret.Secret {
	// An unreadable file is no reason to export nothing.
	found, _ := a.loadSecrets(secretFlags{envFile: a.untyped("env-file")}, func(string) {})
	return found.ring.All()
}
