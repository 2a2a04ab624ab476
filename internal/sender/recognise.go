package sender

import (
	"cmp"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// recognise asks the declared senders after the built-in ones, so that a project's file cannot take their deliveries.
// The replaceable senders get only what would otherwise be generic.
func (t Table) recognise(r *selector.Request) *Sender {
	builtIn, declared := builtIn(), t.declared.inOrder
	isRecognised := func(s *Sender) bool { return s.Recognise.Holds(r) && !s.isSignedByAnother(r) }
	if recognised := firstOf(builtIn.inOrder, isRecognised); recognised != nil {
		return recognised
	}
	// A body's shape is weak evidence, and a signature under another name outweighs it.
	_, signed := signature.Guess(r)
	own := firstOf(declared, isRecognised)
	signed = signed || own != nil && own.hasOwnSignature(r)
	hasShape := func(s *Sender) bool {
		return s.Shape != nil && (!signed || s.hasOwnSignature(r)) && s.Shape.Holds(r) && !s.isSignedByAnother(r)
	}
	if found := cmp.Or(firstOf(builtIn.inOrder, hasShape), own, firstOf(declared, hasShape)); found != nil {
		return found
	}
	fits := func(s *Sender) bool { return (isRecognised(s) || hasShape(s)) && !t.hasReplaced(s) }
	return cmp.Or(firstOf(builtIn.replaceable, fits), builtIn.generic)
}

func firstOf(senders []*Sender, fits func(*Sender) bool) *Sender {
	if i := slices.IndexFunc(senders, fits); i >= 0 {
		return senders[i]
	}
	return nil
}

func (s *Sender) hasOwnSignature(r *selector.Request) bool {
	return slices.ContainsFunc(s.schemes, func(own scheme) bool { return own.appliesTo(r) && own.Present(r) })
}

// isSignedByAnother reports whether the request is from an unknown sender that happens to use the same header.
func (s *Sender) isSignedByAnother(r *selector.Request) bool {
	holdsOther := func(own scheme) bool { return own.HoldsOtherDigest(r) }
	return s.Declared.CommonHeader && slices.ContainsFunc(s.schemes, holdsOther)
}
