package filter

import (
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/casefold"
)

// pattern is a value, folded for matching.
type pattern value

// patterns are alternatives.
type patterns []pattern

// compile folds the values for matching.
func compile(values []value) patterns {
	compiled := make(patterns, len(values))
	for i, v := range values {
		compiled[i].whole = v.whole
		for _, piece := range v.pieces {
			compiled[i].pieces = append(compiled[i].pieces, casefold.String(piece))
		}
	}
	return compiled
}

// asWholes returns the patterns so that each must match all of a text.
func (ps patterns) asWholes() patterns { return ps.withWhole(true) }

// asParts returns the patterns so that each may match any part of a text.
func (ps patterns) asParts() patterns { return ps.withWhole(false) }

func (ps patterns) withWhole(whole bool) patterns {
	ps = slices.Clone(ps)
	for i := range ps {
		ps[i].whole = whole
	}
	return ps
}

func (ps patterns) match(text string) bool { return ps.matchFolded(casefold.String(text)) }

func (ps patterns) matchFolded(text string) bool {
	return slices.ContainsFunc(ps, func(p pattern) bool { return p.match(text) })
}

func (p pattern) match(folded string) bool {
	pieces := p.pieces
	if p.whole {
		if len(pieces) == 1 {
			return folded == pieces[0]
		}
		var starts, ends bool
		folded, starts = strings.CutPrefix(folded, pieces[0])
		folded, ends = strings.CutSuffix(folded, pieces[len(pieces)-1])
		if !starts || !ends {
			return false
		}
		pieces = pieces[1 : len(pieces)-1]
	}
	for _, piece := range pieces {
		_, rest, found := strings.Cut(folded, piece)
		if !found {
			return false
		}
		folded = rest
	}
	return true
}
