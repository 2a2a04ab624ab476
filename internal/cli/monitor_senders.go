package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

func (f *monitorFlags) defineSenderFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.publicKeys, "public-key", nil,
		"an Ed25519 or ECDSA public `KEY` to verify with (repeatable)")
	flags.StringArrayVar(&f.allows, "allow", nil,
		"accept what matches this `QUERY` unchecked, unless its sender has a secret of its own (repeatable)")
	complete(cmd, "allow", completeQuery)
	flags.IntVar(&f.Answer, "answer", 0,
		"answer accepted deliveries with this `STATUS`, to provoke retries; they are still stored")
	flags.DurationVar(&f.AnswerAfter, "answer-after", 0, "wait this long before answering an accepted delivery")
}

func (f *monitorFlags) checkSenderFlags(typed func(flag string) bool) error {
	if f.Forward.Relay && typed("relay") && !typed("answer") && !typed("answer-after") {
		f.Answer, f.AnswerAfter = 0, 0 // a typed flag wins over a variable or the file
	}
	switch {
	case (f.Answer != 0 || typed("answer")) && (f.Answer < 200 || f.Answer > 599):
		return errors.New("--answer needs an HTTP status from 200 to 599, as in 503")
	case f.AnswerAfter < 0:
		return errors.New("--answer-after cannot be less than zero: write a time such as 10s")
	case f.Forward.Relay && (f.Answer != 0 || f.AnswerAfter != 0):
		return errors.New("--relay gives the sender your app's answer, so it takes no --answer or --answer-after")
	}
	for _, text := range f.allows {
		q, err := filter.Parse(text)
		if err == nil && q.Empty() { // as from a shell variable that is not set
			err = errors.New("it is empty: give it a query such as provider:paypal")
		}
		if err != nil {
			return fmt.Errorf("--allow: %w", err)
		}
		f.Allow = append(f.Allow, q)
	}
	for i, text := range f.publicKeys {
		source := "--public-key"
		if i > 0 {
			source += fmt.Sprintf(" #%d", i+1)
		}
		key, err := signature.ParsePublicKey(text, source)
		if err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		f.PublicKeys = append(f.PublicKeys, key)
	}
	return nil
}
