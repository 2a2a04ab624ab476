package filter

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/fizztap/fizztap/internal/delivery"
)

// targetTest says whether a term holds for a delivery, given the targets that the query is about.
type targetTest func(r *delivery.Row, chosen patterns) bool

// anyTarget reports whether a test holds for any chosen target's result. With no patterns, all are chosen.
func anyTarget(r *delivery.Row, chosen patterns, test func(delivery.AppResult) bool) bool {
	for target, result := range r.Targets.All() {
		if test(result) && (len(chosen) == 0 || chosen.match(target)) {
			return true
		}
	}
	return false
}

func toTerm(values []value) (term, error) {
	ps := compile(values)
	return term{chosenTargets: ps, row: func(r *delivery.Row) bool {
		return anyTarget(r, ps, func(delivery.AppResult) bool { return true })
	}}, nil
}

var appWords = map[delivery.AppResult]string{delivery.AppWaiting: "wait", delivery.AppUnreached: "err"}

// appTerm tests the app's status as text, so that app:5* works.
func appTerm(values []value) (term, error) {
	ps := compile(values).asWholes()
	failed := ps.match("failed")
	return term{outcome: func(r *delivery.Row, chosen patterns) bool {
		return anyTarget(r, chosen, func(result delivery.AppResult) bool {
			return failed && result.Failed() || ps.match(cmp.Or(appWords[result], strconv.Itoa(int(result))))
		})
	}}, nil
}

func stateTerm(values []value) (term, error) {
	chosen, err := choose("is", values, states)
	failed, duplicate := slices.Contains(chosen, "failed"), slices.Contains(chosen, "duplicate")
	ofRow := func(r *delivery.Row) bool { return failed && r.Refused() || duplicate && r.DuplicateOf != 0 }
	if !slices.Contains(chosen, "undelivered") {
		return term{row: ofRow}, err
	}
	return term{outcome: func(r *delivery.Row, targets patterns) bool {
		return ofRow(r) || anyTarget(r, targets, delivery.AppResult.Undelivered)
	}}, err
}

// bindTargets makes the terms about outcomes look only at the targets that to: names,
// so that "is:undelivered to:4000" leaves out what only another target has missed. It returns those targets.
func bindTargets(terms []term) (chosen patterns) {
	for _, t := range terms {
		if !t.negated {
			chosen = append(chosen, t.chosenTargets...)
		}
	}
	for i, t := range terms {
		if t.outcome != nil {
			terms[i].row = func(r *delivery.Row) bool { return t.outcome(r, chosen) }
		}
	}
	return chosen
}

// AwaitsOutcome reports whether it is too early to judge a delivery, because an
// answer that is still to come could make it match, or could undo a negated term.
func (q Query) AwaitsOutcome(d *delivery.Delivery) bool {
	waits := anyTarget(&d.Row, q.targets, func(result delivery.AppResult) bool { return result == delivery.AppWaiting })
	if !waits || !slices.ContainsFunc(q.terms, func(t term) bool { return t.outcome != nil }) {
		return false
	}
	return slices.ContainsFunc(q.terms, func(t term) bool { return t.outcome != nil && t.negated }) || !q.Match(d)
}
