package policy

import (
	"maps"
	"math"
	"slices"
	"time"

	"lockgrade/grader/result"
)

// A Grade is a result with the policy applied.
type Grade struct {
	// Result is as it was graded.
	Result result.Result
	// Score is what goes in the gradebook. It is nil for a grader error, unless
	// staff set the whole score themselves.
	Score *float64
	// Due is the student's own deadline, in the course's time zone, or zero.
	Due time.Time
	// Extended says that an extension applies, and ExtensionReason why.
	Extended        bool
	ExtensionReason string
	// DaysLate counts each day begun after the deadline and its grace period.
	// LateDaysUsed of them were free, and the rest cost Penalty points.
	DaysLate, LateDaysUsed int
	Penalty                float64
	// Override is nil unless staff replaced a score.
	Override *Override
}

// An Override is the staff's replacement of the whole score, or of some parts'.
type Override struct {
	Reason string
	// Parts is empty if the whole score was replaced.
	Parts map[string]float64
}

// PartScore returns a part's score, after any override.
func (g Grade) PartScore(p result.Part) float64 {
	if g.Override != nil {
		if score, ok := g.Override.Parts[p.Name]; ok {
			return score
		}
	}
	return p.Score
}

// Apply grades one result.
func (p *Policy) Apply(r result.Result) Grade {
	g := Grade{Result: r, Due: p.deadline}
	lateDays := p.lateDays
	if e, ok := p.extensions[r.Student]; ok {
		g.Due, lateDays = e.deadline, e.lateDays
		g.Extended, g.ExtensionReason = true, e.reason
	}
	if !g.Due.IsZero() && r.Submitted != nil {
		g.DaysLate = daysLate(g.Due, p.grace, r.Submitted.At)
		g.LateDaysUsed = min(g.DaysLate, lateDays)
	}

	o, overridden := p.overrides[r.Student]
	if overridden && o.score != nil {
		g.Override = &Override{Reason: o.reason}
		g.Score = new(o.score.value)
		return g
	}
	if r.Status == result.GraderError || r.Score == nil {
		return g
	}
	score := *r.Score
	if overridden {
		g.Override = &Override{Reason: o.reason, Parts: map[string]float64{}}
		for _, name := range slices.Sorted(maps.Keys(o.parts)) {
			g.Override.Parts[name] = o.parts[name].value
			score += o.parts[name].value
		}
		for _, part := range r.Parts {
			score -= partReplaced(o, part)
		}
	}
	perDay := p.penalty.amount
	if p.penalty.percent {
		perDay *= r.MaxScore / 100
	}
	g.Penalty = tidy(min(score, perDay*float64(g.DaysLate-g.LateDaysUsed)))
	g.Score = new(max(0, tidy(score-g.Penalty)))
	return g
}

// partReplaced returns the points of the part that the override supersedes.
func partReplaced(o override, part result.Part) float64 {
	if _, ok := o.parts[part.Name]; ok {
		return part.Score
	}
	return 0
}

// tidy removes the dust that binary fractions leave in a sum of points.
func tidy(points float64) float64 { return math.Round(points*1e6) / 1e6 }

// daysLate counts calendar days in due's zone, so that a deadline of 23:59
// stays 23:59 on the day that the clocks change.
func daysLate(due time.Time, grace time.Duration, submitted time.Time) int {
	at := submitted.Truncate(time.Second).Add(-grace)
	const day = 24 * 60 * 60
	days := max(0, int((at.Unix()-due.Unix())/day)-1)
	for at.After(addDays(due, days)) {
		days++
	}
	return days
}

// addDays is AddDate, except that adding nothing never moves a time within the
// hour that repeats when the clocks go back.
func addDays(t time.Time, days int) time.Time {
	if days == 0 {
		return t
	}
	return t.AddDate(0, 0, days)
}
