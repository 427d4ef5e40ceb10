package report

import (
	"slices"

	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// A Disclosure says how much of each check a student may see. A check that it
// does not list is hidden. The nil Disclosure, for released grades, hides nothing.
type Disclosure map[spec.Check]course.Detail

// Reveal returns as much of a finding as may be seen, and false if that is nothing.
func (d Disclosure) Reveal(f spec.Finding) (spec.Finding, bool) {
	switch detail := d[f.Check]; {
	case d == nil || detail == course.DetailFull:
		return f, true
	case detail == course.DetailMessage:
		return spec.Finding{Check: f.Check, Status: f.Status, Message: f.Message}, true
	case detail == course.DetailStatus:
		return spec.Finding{Check: f.Check, Status: f.Status}, true
	}
	return spec.Finding{}, false
}

// HidesPoints reports whether any of a part's checks is hidden. Its points must
// be hidden too then, since they would give the verdict away.
func (d Disclosure) HidesPoints(p result.Part) bool {
	return slices.ContainsFunc(p.Checks, func(c result.Check) bool {
		_, shown := d.Reveal(c.Finding)
		return !shown
	})
}

// Part returns a part with only what may be seen of it.
func (d Disclosure) Part(p result.Part) result.Part {
	seen := result.Part{Name: p.Name, MaxScore: p.MaxScore}
	hidden := d.HidesPoints(p)
	if !hidden {
		seen.Score = p.Score
	}
	for _, c := range p.Checks {
		finding, shown := d.Reveal(c.Finding)
		if hidden {
			c = result.Check{}
		}
		if c.Finding = finding; shown {
			seen.Checks = append(seen.Checks, c)
		}
	}
	return seen
}
