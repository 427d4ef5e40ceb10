// Package inspect does all the reading of a part's source: types, API, rules,
// and the copy for the explorer. Source can make that take any amount of time
// and memory, so the judge runs it in the sandbox, as the program inspector.
package inspect

import (
	"fmt"
	"go/types"

	"lockgrade/grader/explore/rewrite"
	"lockgrade/grader/rules"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// A Request asks for one Report on each part, in order.
type Request struct {
	Parts []Part
	Kit   source.Files
	// Exports has the compiled standard packages that any part may import.
	Exports map[string]string
	// TestExports has those that hidden tests may import.
	TestExports map[string]string
}

// A Part is one part of a submission.
type Part struct {
	spec.Part
	Rules spec.Rules
	Files source.Files
	// Rewrite asks for the explorer's copy.
	Rewrite bool
	Tests   *Tests
}

// A Report is what the source of a part shows.
type Report struct {
	// Error is a failure that is not the student's.
	Error string
	// Faults fail the build check.
	Faults []spec.Location
	// Rules is nil unless the part type-checks.
	Rules *spec.Finding
	// RunsAtStart means that the part could disturb others in its program.
	RunsAtStart bool
	// SelfContained means that it is a lock that can take turns with others in a process.
	SelfContained bool
	// Inlined is such a lock as files of a main package, or nil. The compiler spends
	// longer on starting than on a lock, so one run for all of them is much quicker.
	Inlined source.Files
	// Copy has no packages if Unexplored says why not.
	Copy       rewrite.Output
	Unexplored string
	Tests      TestsReport
}

// Report inspects the part.
func (p Part) Report(kit source.Files, std types.Importer) Report {
	program, faults, err := source.Load(p.Files, kit, p.Name, std)
	if err != nil {
		return Report{Error: err.Error()}
	}
	if len(faults) > 0 {
		return Report{Faults: faults}
	}
	r := Report{Rules: new(rules.Check(program, p.Part, p.Rules))}
	if r.Rules.Status != spec.Pass {
		return r // a refused import leaves types unknown, so the API is too
	}
	if r.Faults = rules.API(program, p.Part); len(r.Faults) > 0 {
		return r
	}
	r.RunsAtStart = rules.RunsAtStart(program)
	r.SelfContained = p.Kind != spec.KindTests && !r.RunsAtStart && p.selfContained(program)
	if r.SelfContained {
		r.Inlined = inline(program, program.Packages[0], InlinePrefix(p.Name))
	}
	if !p.Rewrite {
		return r
	}
	if r.Copy, err = rewrite.Program(program, p.Kind, "explored/"+p.Name); err != nil {
		r.Unexplored = fmt.Sprintf("the grader failed to %v", err)
	} else if len(r.Copy.Unmodelled) > 0 {
		first := r.Copy.Unmodelled[0]
		r.Unexplored = fmt.Sprintf("%s (%s:%d)", first.Message, first.File, first.Line)
	}
	return r
}
