// Package explored drives the program that holds the explorer's copy of some parts
// and their hidden tests.
package explored

import (
	"os"
	"slices"

	"lockgrade/grader/explore"
	"lockgrade/grader/explore/shim/testing"
	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/judge/internal/wire"
)

// A Part returns the tests of one part.
type Part = func() testing.Program

// Main explores the test that the program's first argument names, of the part that
// the judge's request does.
func Main(parts map[string]Part) {
	tests := parts[channel.Begin().Part.Name]()
	channel.Report(explore.CheckTest(tests, explore.GoTest{Name: os.Args[1], FailLeaks: slices.Contains(os.Args, wire.FailLeaks)}))
}
