// Package raced drives the program that is built with the race detector: it runs
// the suite on real goroutines.
package raced

import (
	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
)

// A Part is a student's lock.
type Part = spec.Factory

// Main carries out the judge's request on the parts that it names.
func Main(parts map[string]Part) {
	request := channel.Begin()
	channel.ReportInTurn(request, func(p spec.Part) []spec.Finding {
		return suite.Check(p, parts[p.Name], suite.Options{Thorough: !request.Explored})
	})
	channel.Exit(0)
}
