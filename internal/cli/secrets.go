package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/suggest"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// secretFlags are the flags that say where secrets come from.
type secretFlags struct {
	values, forSenders []string
	envFile            string
}

func (f *secretFlags) defineSecret(cmd *cobra.Command, help string) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.values, "secret", nil, help)
	flags.StringArrayVar(&f.forSenders, "secret-for", nil,
		"a secret that serves one sender alone, as `SENDER=SECRET` (repeatable)")
	flags.StringVar(&f.envFile, "env-file", "", "read secrets from this `FILE` "+
		"(default: .env.development.local, .env.local, .env.development, .env and .dev.vars)")
}

// typed reads the secrets that are in flags. Its errors quote nothing that could be a secret.
func (f secretFlags) typed(senders sender.Table) (found secret.Findings, err error) {
	for _, value := range f.values {
		if value == "" {
			return found, usage.Errorf("--secret is empty: give it the sender's signing secret, or leave it out")
		}
		found.Add(secret.Secret{Value: value, Source: "--secret"})
	}
	for _, pair := range f.forSenders {
		name, value, _ := strings.Cut(pair, "=")
		owner := senders.Find(strings.ToLower(strings.TrimSpace(name)))
		switch {
		case (secret.Secret{Value: value}).Trimmed() == "":
			return found, usage.Errorf("--secret-for needs a sender and its secret, as in --secret-for stripe=SECRET")
		case owner == nil:
			return found, usage.Errorf("--secret-for does not start with a sender's name%s fizztap senders lists them",
				suggest.Offer("%s", suggest.Nearest(name, senders.Names())))
		}
		found.Add(secret.Secret{Value: value, Source: "--secret-for " + owner.Name, Owner: owner.Name, Strict: true})
	}
	return found, nil
}

// loadSecrets gathers every secret into one ring, from flags, variables and files.
func (a *app) loadSecrets(f secretFlags, notify func(string)) (*secret.Keyring, *secret.Files, error) {
	ring, files := &secret.Keyring{}, secret.FilesIn(a.senders.Variable, ".", a.inProject("."))
	given, err := f.typed(a.senders)
	if err != nil {
		return ring, files, err
	}
	if value, set := os.LookupEnv(variableFor("secret")); set {
		given.Add(secret.Secret{Value: value, Source: variableFor("secret"), Origin: secret.OwnVariable})
	}
	if f.envFile != "" {
		files = secret.FileNamed(f.envFile, a.senders.Variable)
	}
	inFiles, err := files.Read()
	for _, place := range []secret.Findings{given, secret.FromEnvironment(os.Environ(), a.senders.Variable), inFiles} {
		for _, s := range place.Secrets {
			ring.Add(s)
		}
		for _, notice := range place.Notices {
			notify(notice + ".")
		}
	}
	return ring, files, err
}

// newSigner is for a command that signs.
func (a *app) newSigner(f secretFlags) (forward.Signer, error) {
	ring, _, err := a.loadSecrets(f, a.Notice)
	said := map[string]bool{}
	noticeOnce := func(text string) {
		if !said[text] {
			said[text] = true
			a.Notice(text)
		}
	}
	return forward.Signer{Secrets: ring, Senders: a.senders, FlagsFirst: true, Notify: noticeOnce}, err
}

// readSignWith checks the value of --sign-with, which may be empty only if it was not typed.
func readSignWith(value string, typed bool) (secret.Secret, error) {
	if value == "" && !typed {
		return secret.Secret{}, nil
	}
	var given secret.Findings
	given.Add(secret.Secret{Value: value, Source: "--sign-with"})
	switch {
	case len(given.Secrets) == 0:
		return secret.Secret{}, usage.Errorf("--sign-with is empty: give it the secret that your app verifies with")
	case given.Secrets[0].Unresolved:
		return secret.Secret{}, usage.Errorf("%s", given.Notices[0])
	}
	return given.Secrets[0], nil
}

// secretsAtHand are those in the environment and in files, for keeping them out of what is exported.
func (a *app) secretsAtHand() []secret.Secret {
	f := secretFlags{envFile: a.untyped("env-file"), forSenders: linesOf(a.untyped("secret-for"))}
	ring, _, _ := a.loadSecrets(f, func(string) {}) // an unreadable file is no reason to export nothing
	return ring.All()
}
