package secret

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Choice says which secrets serve one sender. Nothing in it depends on the order in which they were given.
type Choice struct {
	// HasOwn means that the user gave a secret for this sender.
	HasOwn bool

	sender string
	// Each list has the likeliest secret first.
	own, unowned []Secret
	borrowable   []Secret // other senders'
	reserved     []Secret // strictly other senders'
}

// For is the one place that decides which secrets serve a sender.
func For(sender string, all []Secret) Choice {
	c := Choice{sender: sender}
	if len(all) > 1 {
		all = slices.SortedStableFunc(slices.Values(all), c.byLikelihood)
	}
	for _, s := range all {
		c.HasOwn = c.HasOwn || s.Owner == sender && !s.Found
		switch {
		case s.Unresolved:
		case s.Owner == sender:
			c.own = append(c.own, s)
		case s.Owner == "":
			c.unowned = append(c.unowned, s)
		case s.Strict:
			c.reserved = append(c.reserved, s)
		default:
			c.borrowable = append(c.borrowable, s)
		}
	}
	return c
}

// byLikelihood orders secrets by how likely the user's app is to verify this sender with each.
func (c Choice) byLikelihood(a, b Secret) int {
	return cmp.Or(cmp.Compare(c.doubt(a), c.doubt(b)), cmp.Compare(a.Origin, b.Origin))
}

// doubt weighs the reasons against a secret. Each outweighs all those after it together.
func (c Choice) doubt(s Secret) (weight int) {
	unproved := s.Verified != c.sender
	for _, against := range []bool{s.Spare, s.Found, unproved, unproved && s.Verified != ""} {
		if weight *= 2; against {
			weight++
		}
	}
	return weight
}

// AnyGiven reports whether the user has asked for checking, by giving a secret or a reference to one.
func AnyGiven(all []Secret) bool {
	return slices.ContainsFunc(all, func(s Secret) bool { return !s.Found })
}

// ToVerify lists the sender's own secrets and those with no owner. It adds other senders' if this one has none.
func (c Choice) ToVerify() []Secret {
	if c.HasOwn {
		return slices.Concat(c.own, c.unowned)
	}
	return slices.Concat(c.own, c.unowned, c.borrowable)
}

// NotTried lists the secrets that ToVerify leaves out, so that a diagnosis can say that one of them was used.
func (c Choice) NotTried() []Secret {
	if c.HasOwn {
		return slices.Concat(c.borrowable, c.reserved)
	}
	return c.reserved
}

// MayHaveOne reports whether a secret was given that is, or could be, the sender's.
func (c Choice) MayHaveOne() bool {
	return c.HasOwn || slices.ContainsFunc(c.unowned, func(s Secret) bool {
		return !s.Found && (s.Verified == "" || s.Verified == c.sender)
	})
}

// AppMayHaveOne reports whether there is a secret that the user's app could be verifying the sender with.
func (c Choice) AppMayHaveOne() bool {
	return slices.ContainsFunc(slices.Concat(c.own, c.unowned), func(s Secret) bool { return s.Origin != Issued })
}

// Need describes a request that is to be signed.
type Need struct {
	VerifiedBy Secret // zero if no secret matches the signature that it has
	// HasSignature means that it came from its sender with a signature, which is better than another sender's.
	HasSignature bool
	// Token means that the secret itself is sent.
	Token bool
	// Prefixed means that the sender's secrets start with whsec_.
	Prefixed bool
	// FlagsFirst puts the secrets that were typed on the command line before all others.
	FlagsFirst bool
	// Suits reports whether a value has the form of the sender's keys.
	Suits func(value string) bool
}

// ToSign picks the secret that verified the request, else the sender's own, else one with no owner. Another
// sender's is the last resort, and is never sent as a token. The secret is zero if there is none to use.
// The notice is for a pick that is only a guess. It fails where a guess could give a secret away.
func (c Choice) ToSign(n Need) (chosen Secret, notice string, err error) {
	verifying := where(c.ToVerify(), n.VerifiedBy.sameValue)
	classes := [][]Secret{verifying, c.own, where(c.unowned, n.mayUseUnowned)}
	if n.FlagsFirst {
		var typed [][]Secret
		for _, class := range classes {
			typed = append(typed, where(class, func(s Secret) bool { return s.Origin == Flag }))
		}
		classes = append(typed, classes...)
	}
	usable := func(s Secret) bool {
		return s.Origin != Issued && (s.Origin == Flag && n.FlagsFirst || n.Suits(s.Trimmed()))
	}
	for _, class := range classes {
		if class = where(class, usable); len(class) > 0 {
			return c.bestOf(class, n)
		}
	}
	borrowable := where(c.borrowable, usable)
	switch {
	case len(verifying) > 0:
		return verifying[0], "", nil
	case len(borrowable) == 0 || n.Token || n.HasSignature || c.HasOwn:
		return Secret{}, "", nil
	}
	chosen, _, _ = c.bestOf(borrowable, n) // it fails only for a token
	return chosen, fmt.Sprintf("%s has no secret of its own, so it is signed with %s's, from %s: %s",
		c.sender, chosen.Owner, chosen.Source, c.wayToOwn()), nil
}

// mayUseUnowned keeps a secret that looks like Stripe's from being sent in clear, unless the user typed it for this.
func (n Need) mayUseUnowned(s Secret) bool {
	return !n.Token || !isPrefixed(s) || n.FlagsFirst && s.Origin == Flag
}

func isPrefixed(s Secret) bool { return strings.HasPrefix(s.Trimmed(), "whsec_") }

func (c Choice) bestOf(class []Secret, n Need) (chosen Secret, notice string, err error) {
	best := where(class, func(s Secret) bool { return c.byLikelihood(s, class[0]) == 0 })
	for _, fits := range []func(Secret) bool{
		func(s Secret) bool { return isPrefixed(s) == n.Prefixed },
		// Meta has a token for its handshake beside the secret that signs its events.
		func(s Secret) bool { return strings.Contains(s.Source, "VERIFY_TOKEN") == n.Token },
	} {
		if fitting := where(best, fits); len(fitting) > 0 {
			best = fitting
		}
	}
	// A tie goes by value, which is the same in any order.
	chosen = slices.MinFunc(best, func(a, b Secret) int { return cmp.Compare(a.Value, b.Value) })
	switch {
	case len(where(best, chosen.sameValue)) == len(best):
		return chosen, "", nil
	case n.Token && chosen.Owner == "":
		return Secret{}, "", fmt.Errorf("%s sends the secret itself, and several could be its own: %s", c.sender,
			c.wayToOwn())
	}
	return chosen, fmt.Sprintf("several secrets could be %s's, and it is signed with the one from %s: %s",
		c.sender, chosen.Source, c.wayToOwn()), nil
}

func (c Choice) wayToOwn() string {
	return fmt.Sprintf("give it just one, with --secret-for %s=SECRET or %s", c.sender, VariableFor(c.sender))
}

func where(secrets []Secret, keep func(Secret) bool) []Secret {
	return slices.DeleteFunc(slices.Clone(secrets), func(s Secret) bool { return !keep(s) })
}
