package delivery

import (
	"iter"
	"strconv"
	"strings"
)

// TargetResults holds the latest result for each target of a delivery. It is a
// string, with a "RESULT TARGET" line for each, so that many rows can share one.
type TargetResults string

// ResultsOf sums up a delivery's forwards, given in the order in which they were sent. A replay never undoes
// an answer, and one that settles nothing leaves the delivery waiting.
func ResultsOf(forwards []Forward) TargetResults {
	var targets []string
	latest := map[string]AppResult{}
	for _, f := range forwards {
		before := latest[f.Target]
		switch {
		case f.Kind == Edited: // another body says nothing about this delivery
			continue
		case f.Status == 0 && before != AppWaiting && (f.Kind == Replayed || before.OK()):
			continue
		case f.SettlesNothing && f.Kind == Replayed && (before.Undelivered() || before.OK()):
			continue
		case before == NotForwarded:
			targets = append(targets, f.Target)
		}
		latest[f.Target] = f.Result()
	}
	lines := make([]string, len(targets))
	for i, target := range targets {
		lines[i] = ResultLine(target, latest[target])
	}
	return TargetResults(strings.Join(lines, "\n"))
}

// ResultLine is one target's line of TargetResults.
func ResultLine(target string, result AppResult) string {
	return strconv.Itoa(int(result)) + " " + target
}

// All yields each target and its result.
func (t TargetResults) All() iter.Seq2[string, AppResult] {
	return func(yield func(string, AppResult) bool) {
		for line := range strings.Lines(string(t)) {
			number, target, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
			result, _ := strconv.Atoi(number) // ResultsOf wrote it
			if !yield(target, AppResult(result)) {
				return
			}
		}
	}
}

// Of returns one target's result.
func (t TargetResults) Of(target string) AppResult {
	for name, result := range t.All() {
		if name == target {
			return result
		}
	}
	return NotForwarded
}

// Worst returns the result that most needs the user's attention.
func (t TargetResults) Worst() AppResult {
	worst := NotForwarded
	for _, result := range t.All() {
		if severity(result) > severity(worst) {
			worst = result
		}
	}
	return worst
}

func severity(r AppResult) int {
	if r.Undelivered() {
		return 1000 - int(r)
	}
	return int(r)
}
