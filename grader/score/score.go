// Package score turns a part's findings into points. It touches nothing else.
package score

import (
	"maps"
	"math"
	"slices"

	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// Checks returns a part's checks in the order that reports show them.
func Checks(p course.Part) []spec.Check {
	checks := []spec.Check{spec.CheckBuild, spec.CheckRules}
	if p.Kind == spec.KindTests {
		return append(checks, slices.Sorted(maps.Keys(p.Points))...)
	}
	checks = append(checks, p.Correctness()...)
	if p.Cost != "" {
		checks = append(checks, spec.CheckCost)
	}
	if _, ok := p.Points[spec.CheckThroughput]; ok {
		checks = append(checks, spec.CheckThroughput)
	}
	return checks
}

// Part scores a part, with one entry for each of its Checks.
//
// A check earns its points if it passed or was inconclusive. One with no finding
// is skipped, and earns nothing. The part earns nothing unless build, rules and
// every required check held, and cost and throughput earn nothing unless every
// correctness check did.
func Part(p course.Part, findings []spec.Finding) result.Part {
	part := result.Part{Name: p.Name}
	gates := append([]spec.Check{spec.CheckBuild, spec.CheckRules}, p.Required...)
	open, correct := true, true
	for _, check := range Checks(p) {
		f := worst(check, findings)
		part.Checks = append(part.Checks, result.Check{Finding: f, MaxScore: p.Points[check]})
		if !held(f) {
			open = open && !slices.Contains(gates, check)
			correct = correct && isEfficiency(check)
		}
	}
	for i := range part.Checks {
		c := &part.Checks[i]
		if open && held(c.Finding) && (correct || !isEfficiency(c.Check)) {
			c.Score = c.MaxScore
		}
		part.Score = add(part.Score, c.Score)
		part.MaxScore = add(part.MaxScore, c.MaxScore)
	}
	return part
}

// Total adds up the parts.
func Total(parts []result.Part) (score, maxScore float64) {
	for _, p := range parts {
		score, maxScore = add(score, p.Score), add(maxScore, p.MaxScore)
	}
	return score, maxScore
}

// add keeps sums such as 0.1 + 0.2 to what a person would write.
func add(a, b float64) float64 { return math.Round((a+b)*1e6) / 1e6 }

func held(f spec.Finding) bool { return f.Status == spec.Pass || f.Status == spec.Inconclusive }

func isEfficiency(c spec.Check) bool { return c == spec.CheckCost || c == spec.CheckThroughput }

// worst returns the gravest finding for a check, so their order does not matter.
func worst(check spec.Check, findings []spec.Finding) spec.Finding {
	for _, status := range []spec.Status{spec.Fail, spec.Skip, spec.Inconclusive, spec.Pass} {
		for _, f := range findings {
			if f.Check == check && f.Status == status {
				return f
			}
		}
	}
	return spec.Finding{Check: check, Status: spec.Skip, Message: "Not run."}
}
