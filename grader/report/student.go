package report

import (
	"fmt"
	"path"
	"slices"

	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// A studentView is what page/student.html shows. It is made from one grade, and
// holds nothing that is meant for staff, so the page can be sent to its student.
type studentView struct {
	frame
	Assignment, Who     string
	Score, MaxScore     string
	Problem, Provenance string
	Facts               []fact
	Notes               []string
	Parts               []partView
}

type partView struct {
	Name, Score, Tone string
	Verdict, Forfeit  string
	Checks            []checkView
	Failures          []failureView
	Explored          string
	Coverage          []string
}

type checkView struct{ Name, Status, Points, Message string }

// A failureView explains a check that failed or was inconclusive.
type failureView struct {
	checkView
	Locations []stepView
	Threads   []string
	Steps     []stepView
	Listings  []listing
	Replay    string
}

// A stepView is a row of a trace, or a line to look at.
type stepView struct {
	// Column counts from 1. It is 0 for a remark about the whole run.
	Column int
	// At is the key of the source line, and Place its short name.
	At, Place, Text string
}

func studentPage(g policy.Grade, sourceDir string) ([]byte, error) {
	r := g.Result
	view := studentView{
		frame:      newFrame(r.Assignment+": "+who(r), studentStyle, studentScript),
		Assignment: r.Assignment, Who: who(r), Score: pointsOrBlank(g.Score), MaxScore: Points(r.MaxScore),
		Problem: problem(r), Provenance: provenance(r), Facts: facts(g), Notes: r.Notes,
	}
	for _, p := range r.Parts {
		score := g.PartScore(p)
		part := partView{
			Name: p.Name, Score: outOf(score, p.MaxScore), Tone: tone(score, p.MaxScore),
			Verdict: verdict(p), Forfeit: forfeit(p), Explored: explored(p), Coverage: extents(p),
		}
		for _, c := range p.Checks {
			check := checkView{string(c.Check), string(c.Status), earned(c), c.Message}
			if notable(c) {
				part.Failures = append(part.Failures, newFailureView(check, c, sourceDir))
				check.Message = ""
			}
			part.Checks = append(part.Checks, check)
		}
		view.Parts = append(view.Parts, part)
	}
	return render("student.html", view)
}

func newFailureView(check checkView, c result.Check, sourceDir string) failureView {
	view := failureView{checkView: check}
	cited := slices.Clone(c.Locations)
	for _, at := range c.Locations {
		if c.Trace == nil || at.Message != "" {
			view.Locations = append(view.Locations, stepView{At: lineKey(at.File, at.Line), Text: location(at)})
		}
	}
	if c.Trace != nil {
		view.Threads = c.Trace.Threads
		for _, s := range c.Trace.Steps {
			step := stepView{Column: s.Thread + 1, Text: s.Text}
			if s.File != "" {
				step.At, step.Place = lineKey(s.File, s.Line), fmt.Sprintf("%s:%d", path.Base(s.File), s.Line)
				cited = append(cited, spec.Location{File: s.File, Line: s.Line})
			}
			view.Steps = append(view.Steps, step)
		}
	}
	view.Listings = listings(sourceDir, cited)
	if c.Replay != "" {
		view.Replay = spec.ReplayCommand(c.Replay)
	}
	return view
}
