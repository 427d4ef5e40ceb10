package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// Points returns a score as every report shows it: to two decimals at most.
func Points(score float64) string {
	return strconv.FormatFloat(math.Round(score*100)/100, 'f', -1, 64)
}

func outOf(score, most float64) string { return Points(score) + "/" + Points(most) }

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// total returns the grade out of its maximum, or says that there is none.
func total(g policy.Grade) string {
	if g.Score == nil {
		return "no score"
	}
	return outOf(*g.Score, g.Result.MaxScore)
}

// problem tells a student why nothing was graded, or is "". The cause of a
// grader error is left out, since it is about the staff's machine.
func problem(r result.Result) string {
	switch r.Status {
	case result.RepoProblem:
		return "Your repo could not be graded: " + r.Message
	case result.GraderError:
		return "The grader could not finish. The fault is not yours, and it costs you no points: the course staff will grade this again."
	}
	return ""
}

// withStatus returns the names of a part's checks that have the status.
func withStatus(p result.Part, status spec.Status) []string {
	var names []string
	for _, c := range p.Checks {
		if c.Status == status {
			names = append(names, string(c.Check))
		}
	}
	return names
}

// verdict sums up a part's checks in a few words.
func verdict(p result.Part) string {
	var clauses []string
	add := func(label string, status spec.Status) {
		if names := withStatus(p, status); len(names) > 0 {
			clauses = append(clauses, label+strings.Join(names, ", "))
		}
	}
	if add("failed ", spec.Fail); len(clauses) == 0 {
		add("did not run ", spec.Skip)
	}
	if add("inconclusive: ", spec.Inconclusive); len(clauses) == 0 {
		return "passed"
	}
	return strings.Join(clauses, "; ")
}

// forfeit explains why checks that held earned nothing, or is "".
func forfeit(p result.Part) string {
	var names []string
	for _, c := range p.Checks {
		if (c.Status == spec.Pass || c.Status == spec.Inconclusive) && c.Score < c.MaxScore {
			names = append(names, string(c.Check))
		}
	}
	if len(names) == 0 {
		return ""
	}
	return "The points for " + strings.Join(names, ", ") + " depend on a check that did not pass."
}

// coverage returns each scenario that any of the part's checks explored.
func coverage(p result.Part) []spec.Coverage {
	var all []spec.Coverage
	for _, c := range p.Checks {
		for _, scenario := range c.Coverage {
			if !slices.Contains(all, scenario) {
				all = append(all, scenario)
			}
		}
	}
	return all
}

// explored sums up a part's coverage, or is "".
func explored(p result.Part) string {
	all, complete := coverage(p), 0
	for _, scenario := range all {
		if scenario.Complete {
			complete++
		}
	}
	if len(all) == 0 {
		return ""
	}
	return fmt.Sprintf("%s searched completely, %d sampled", count(complete, "scenario"), len(all)-complete)
}

// extent says how thoroughly one scenario was tried.
func extent(c spec.Coverage) string {
	text := "sampled, " + count(c.Runs, "run")
	if c.Complete {
		text = "every interleaving, " + count(c.States, "state")
	}
	if c.Note != "" {
		text += "; " + c.Note
	}
	return text
}

// A fact is a line in the head of a student's report.
type fact struct{ Label, Text string }

const timeLayout = "2006-01-02 15:04:05 MST"

var timeSources = map[result.TimeSource]string{
	result.TimeRoster:     "the time in the staff's roster",
	result.TimeGradescope: "when Gradescope received it",
	result.TimeCollected:  "when the staff first collected this commit",
	result.TimeCommit:     "the commit's own date, which is not verified",
}

// facts says what was graded, and how the policy changed its score. An
// extension's reason is for staff alone.
func facts(g policy.Grade) []fact {
	r := g.Result
	var all []fact
	add := func(label, text string) {
		if text != "" {
			all = append(all, fact{label, text})
		}
	}
	add("Repo", r.Repo)
	add("Ref", r.Ref)
	add("Commit", r.Commit)
	if r.Submitted != nil {
		add("Submitted", fmt.Sprintf("%s (%s)", r.Submitted.At.In(g.Due.Location()).Format(timeLayout), timeSources[r.Submitted.Source]))
	}
	if g.Extended {
		add("Due", g.Due.Format(timeLayout)+" (with your extension)")
	} else if !g.Due.IsZero() {
		add("Due", g.Due.Format(timeLayout))
	}
	add("Late", lateness(g))
	add("Set by staff", overridden(g))
	if r.Status == result.Graded && (g.Penalty > 0 || g.Override != nil) {
		add("From the checks", outOf(*r.Score, r.MaxScore))
	}
	return all
}

// Preamble returns the head of a student's report as lines of text: what was
// graded, what was assumed, and what the policy did.
func Preamble(g policy.Grade) string {
	lines := []string{problem(g.Result)}
	for _, f := range facts(g) {
		lines = append(lines, f.Label+": "+f.Text)
	}
	return Plain(strings.TrimSpace(strings.Join(append(lines, g.Result.Notes...), "\n")))
}

// lateness says how late the work was and what that cost, or is "".
func lateness(g policy.Grade) string {
	if g.DaysLate == 0 {
		return ""
	}
	text := count(g.DaysLate, "day") + " late"
	if g.LateDaysUsed > 0 {
		text += ", " + count(g.LateDaysUsed, "late day") + " used"
	}
	if g.Penalty == 0 {
		return text + ", no penalty"
	}
	return text + ", penalty " + Points(g.Penalty)
}

// overridden says what staff replaced and why, or is "".
func overridden(g policy.Grade) string {
	if g.Override == nil {
		return ""
	}
	var scores []string
	for _, part := range slices.Sorted(maps.Keys(g.Override.Parts)) {
		scores = append(scores, part+" "+Points(g.Override.Parts[part]))
	}
	if len(scores) == 0 {
		scores = []string{"score " + Points(*g.Score)}
	}
	return strings.Join(scores, ", ") + ": " + g.Override.Reason
}

// provenance names the course and the toolchain behind a result, or is "".
func provenance(r result.Result) string {
	if r.CourseHash == "" || r.GoVersion == "" {
		return ""
	}
	return fmt.Sprintf("Graded by lockgrade with %s and course %s.", r.GoVersion, r.CourseHash)
}
