// Package plain drives the program that is built without the race detector: it
// runs the explorer, the cost model and the benchmark.
package plain

import (
	"slices"

	"lockgrade/grader/explore"
	"lockgrade/grader/explore/cost"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
	"lockgrade/grader/suite/scenarios"
)

// A Part is the forms in which one lock is linked.
type Part struct {
	Student, Reference spec.Factory
	// Copy returns the student's lock as rewritten for the explorer.
	Copy func() sim.Program
}

// Main carries out the judge's request on one of the parts.
func Main(parts map[string]Part) {
	request := channel.Begin()
	part := parts[request.Part.Name]
	switch request.Task {
	case wire.Explore:
		findings := explore.Check(part.Copy(), request.Part, scenarios.Hidden(request.Part))
		channel.Report(findings...)
		if request.Part.Cost != "" && !slices.ContainsFunc(findings, func(f spec.Finding) bool { return f.Status != spec.Pass }) {
			channel.Report(cost.Check(part.Copy(), request.Part))
		}
	case wire.Throughput:
		channel.Report(suite.Throughput(request.Part, part.Student, part.Reference))
	}
}
