// Package checks is the table of checks. Manifests, scores, handouts and the
// programs that run a submission all read it, and know no simulated check by name.
//
// It is compiled with submissions and shipped in handouts, so it uses only the
// standard library and nothing secret.
package checks

import (
	"fmt"
	"slices"
	"strings"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// PublicTest is the test in each part of a handout that runs the public checks, by
// calling public.Test. It is never explored.
const PublicTest = "TestPublic"

// table has the checks in the order that reports show them.
var table = []Check{
	build,
	rules,
	exclusion,
	progress,
	fairness,
	contract,
	race,
	algorithmTrait,
	simulatedCost,
	throughput,
}

// A Check is one question that can be asked of a part.
type Check struct {
	Name spec.Check
	// FailsWhen is the handout's explanation, in Markdown.
	FailsWhen string
	// Cause is for a failure whose finding names no spec.Finding.Cause of its own.
	Cause string
	Stage Stage
	// Run decides a check of the Simulation stage, from the explorer's copy of
	// the part. Unless NeedsCorrect is set, that may be wrong in any way.
	Run func(sim.Program, spec.Part) spec.Finding

	// Applies reports whether a part of a kind with a fixed API has the check.
	// If it is nil, all do.
	Applies func(spec.Part) bool
	// Key is the key of a manifest's part that asks for the check, if one must.
	Key string

	// Gate means that, unless the manifest says otherwise, the check is required
	// and has no points of its own.
	Gate bool
	// NeedsCorrect means that the check is run, and earns its points, only if
	// every check without this flag earns its own.
	NeedsCorrect bool
	// Public means that a handout runs it in full, whatever the manifest says.
	Public bool
}

// A Stage is the step of grading that decides a check.
type Stage uint8

// The stages, in the order that they run.
const (
	// Source checks read the code. They have no points, and are always required.
	Source Stage = iota + 1
	// Schedules checks are watched together, in each of the explorer's runs and
	// then on real goroutines. They are those of spec.Part.Correctness.
	Schedules
	// Simulation checks each have their own Run.
	Simulation
	// Timing checks use the clock, so they cannot be required, and run only if
	// the manifest lists their points.
	Timing
)

// All returns every check, in the order that reports show them.
func All() []Check { return slices.Clone(table) }

// Named returns a check. A hidden test has the zero Stage, and a hidden benchmark
// counts as throughput does.
func Named(name spec.Check) Check {
	if strings.HasPrefix(string(name), "Benchmark") {
		return Check{Name: name, Stage: Timing, NeedsCorrect: true}
	}
	for _, c := range table {
		if c.Name == name {
			return c
		}
	}
	return Check{Name: name}
}

// Of returns the checks that a part has at the given stages.
func Of(part spec.Part, stages ...Stage) []Check {
	var found []Check
	for _, c := range table {
		if slices.Contains(stages, c.Stage) && c.appliesTo(part) {
			found = append(found, c)
		}
	}
	return found
}

func (c Check) appliesTo(part spec.Part) bool {
	if part.Kind == spec.KindTests {
		return c.Stage == Source
	}
	return c.Applies == nil || c.Applies(part)
}

// Names returns the names of some checks.
func Names(checks []Check) []spec.Check {
	var names []spec.Check
	for _, c := range checks {
		names = append(names, c.Name)
	}
	return names
}

// breaksTheLock reports whether a finding shows a lock that does not work at all,
// which no experiment can be expected to get through.
func breaksTheLock(f spec.Finding) bool {
	return f.Status == spec.Fail && f.Only == "" && (f.Check == spec.CheckExclusion || f.Check == spec.CheckProgress)
}

// Simulate runs those of the checks that are due, given what has been found so
// far, and reports each finding as it is made.
func Simulate(checks []Check, program func() sim.Program, part spec.Part, found []spec.Finding, report func(spec.Finding)) {
	if slices.ContainsFunc(found, func(f spec.Finding) bool { return f.Status == spec.Inconclusive }) {
		return // the explorer cannot follow this program
	}
	correct := !slices.ContainsFunc(found, func(f spec.Finding) bool { return !f.Status.Earns() })
	for _, c := range checks {
		if !c.NeedsCorrect {
			f := c.Run(program(), part)
			if broken := slices.IndexFunc(found, breaksTheLock); broken >= 0 && f.Status == spec.Inconclusive {
				f = spec.Finding{Check: c.Name, Status: spec.Skip, Follows: found[broken].Check,
					Message: fmt.Sprintf("It could not be judged; see %s.", found[broken].Check)}
			}
			correct = correct && f.Status.Earns()
			report(f)
		}
	}
	for _, c := range checks {
		if c.NeedsCorrect && correct {
			report(c.Run(program(), part))
		}
	}
}
