package judge

import (
	"errors"
	"fmt"
	"slices"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/judge/internal/inspect"
	"lockgrade/grader/score"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/checks"
)

// An entry is one part of one submission, and what is known of it so far. One
// goroutine works on it at a time.
type entry struct {
	course.Part
	// files are the part's folder and those that it imports.
	files    source.Files
	report   inspect.Report
	findings []spec.Finding
	// decided means that no check but throughput is left to run.
	decided bool
	// unexplored is a clause on why the explorer did not judge the part.
	unexplored string
	// provisional means that another run might find something else.
	provisional bool
	// These return the programs that hold a lock, and the one that holds the explorer's
	// copy of the part's tests. Each is linked once.
	plain, race, tests func() (string, error)
}

func (e *entry) status(check spec.Check) spec.Status {
	if i := slices.IndexFunc(e.findings, func(f spec.Finding) bool { return f.Check == check }); i >= 0 {
		return e.findings[i].Status
	}
	return ""
}

// add records findings. Of two for one check it keeps the graver, or else the earlier.
func (e *entry) add(findings ...spec.Finding) {
	for _, f := range findings {
		i := slices.IndexFunc(e.findings, func(old spec.Finding) bool { return old.Check == f.Check })
		if i < 0 {
			e.findings = append(e.findings, f)
		} else if f.WorseThan(e.findings[i]) {
			f.Coverage = e.findings[i].Coverage
			e.findings[i] = f
		}
	}
}

// correct reports whether the checks that need a correct lock are due.
func (e *entry) correct() bool {
	return !slices.ContainsFunc(score.Checks(e.Part), func(check spec.Check) bool {
		return !checks.Named(check).NeedsCorrect && !e.status(check).Earns()
	})
}

// excuseSimulations makes inconclusive each simulated check that is due and has no finding.
func (e *entry) excuseSimulations(message string) {
	for _, c := range checks.Of(e.Part.Part, checks.Simulation) {
		if e.status(c.Name) == "" && (!c.NeedsCorrect || e.correct()) {
			e.add(spec.Finding{Check: c.Name, Status: spec.Inconclusive, Message: message})
		}
	}
}

// isLock reports whether the part has a fixed API, and not just tests to pass.
func (e *entry) isLock() bool { return e.Kind != spec.KindTests }

// passedExplorer reports whether the part is a lock in which the explorer found no fault.
func (e *entry) passedExplorer() bool {
	return e.unexplored == "" && e.correct() && e.isLock()
}

// needsStress reports whether the part is a lock for real goroutines to try. One
// that has failed is not, so that a wrong lock has the same score on every run.
func (e *entry) needsStress() bool {
	return !e.decided && e.isLock() && (e.unexplored != "" || e.correct())
}

func isTimed(p course.Part) bool {
	_, listed := p.Points[spec.CheckThroughput]
	return listed
}

func (e *entry) needsTiming() bool {
	return isTimed(e.Part) && e.correct() && e.status(spec.CheckThroughput) == ""
}

func (e *entry) pending() bool { return !e.decided || e.needsTiming() }

// failBuild ends the grading of a part that cannot be built.
func (e *entry) failBuild(reason string, at []spec.Location) {
	e.add(spec.Finding{Check: spec.CheckBuild, Status: spec.Fail, Locations: at, Message: fmt.Sprintf("%s does not build: %s.", e.Name, reason)})
	e.decided, e.unexplored = true, ""
}

// blame fails the build if err is the source's fault, and otherwise returns it.
func (e *entry) blame(err error) error {
	rejection, ok := errors.AsType[*build.Rejection](err)
	if !ok {
		return err
	}
	e.provisional = e.provisional || len(rejection.Locations) == 0 // a tool met a limit
	e.failBuild(rejection.Reason, e.own(rejection.Locations))
	return nil
}

// own keeps the locations that are in the student's files.
func (e *entry) own(locations []spec.Location) []spec.Location {
	return where(locations, func(at spec.Location) bool { return e.files[at.File] != nil })
}

// allFindings adds, for each check that did not run, why not.
func (e *entry) allFindings() []spec.Finding {
	all, checks := slices.Clone(e.findings), score.Checks(e.Part)
	why := "Not run."
	if i := slices.IndexFunc(checks, func(c spec.Check) bool { return e.status(c) == spec.Fail }); i >= 0 {
		why = fmt.Sprintf("Not run, because %s failed.", checks[i])
	}
	for _, check := range checks {
		if e.status(check) == "" {
			all = append(all, spec.Finding{Check: check, Status: spec.Skip, Message: why})
		}
	}
	return all
}
