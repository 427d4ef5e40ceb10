// Package gotest is linked with a part and its hidden tests, and reports on them
// through the verdict channel rather than through what the tests print.
package gotest

import (
	"reflect"
	"testing"

	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
)

// Watch returns a test that reports when it and all of its subtests are over.
// A panic or a data race is marked later still, and shows in the exit status.
func Watch(name string, test func(*testing.T)) testing.InternalTest {
	return testing.InternalTest{Name: name, F: func(t *testing.T) {
		t.Cleanup(func() {
			status := spec.Pass
			if t.Failed() {
				status = spec.Fail
			} else if t.Skipped() {
				status = spec.Inconclusive
			}
			channel.Report(spec.Finding{Check: spec.Check(name), Status: status})
		})
		test(t)
	}}
}

// Main runs the tests, through testMain unless that is nil.
func Main(m *testing.M, testMain func(*testing.M)) {
	if channel.Begin().Task == wire.Start {
		channel.Exit(0)
	}
	if testMain == nil {
		channel.Exit(m.Run())
	}
	testMain(m)
	// This is how the go command's own main function learns the result.
	channel.Exit(int(reflect.ValueOf(m).Elem().FieldByName("exitCode").Int()))
}
