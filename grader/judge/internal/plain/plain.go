// Package plain drives the program that is built without the race detector: it
// runs the explorer, the simulated checks and the benchmark.
package plain

import (
	"lockgrade/grader/explore"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/checks"
)

// A Part is the forms in which one lock is linked.
type Part struct {
	Student, Reference spec.Factory
	// Copy returns the student's lock as rewritten for the explorer.
	Copy func() sim.Program
}

// Main carries out the judge's request on the parts that it names.
func Main(parts map[string]Part) {
	request := channel.Begin()
	switch request.Task {
	case wire.Explore:
		part := parts[request.Part.Name]
		program := part.Copy()
		findings := explore.Check(program, request.Part, scenarios.For(request.Part, program.Hints))
		channel.Report(findings...)
		simulated := checks.Of(request.Part, checks.Simulation)
		checks.Simulate(simulated, part.Copy, request.Part, findings, func(f spec.Finding) { channel.Report(f) })
	case wire.Throughput:
		channel.ReportInTurn(request, func(p spec.Part) []spec.Finding {
			return []spec.Finding{suite.Throughput(p, parts[p.Name].Student, parts[p.Name].Reference)}
		})
	case wire.Start, wire.Stress, wire.Test: // starting is all of the first, and other programs do the rest
	}
}
