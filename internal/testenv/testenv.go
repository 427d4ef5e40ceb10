// Package testenv makes tests behave alike on every machine: it seeds properties,
// and decides what a test does when the machine lacks something.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need skips the test if missing is not nil, and says why. With
// LOCKGRADE_TEST_ALL=1, as in CI, it fails the test instead.
func Need(tb testing.TB, what string, missing error) {
	tb.Helper()
	if missing == nil {
		return
	}
	if os.Getenv("LOCKGRADE_TEST_ALL") == "1" {
		tb.Fatalf("LOCKGRADE_TEST_ALL is set, and this test needs %s: %v", what, missing)
	}
	tb.Skipf("this test needs %s: %v", what, missing)
}

// NeedProgram is Need for a program on PATH, whose path it returns.
func NeedProgram(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	Need(tb, name, err)
	return path
}
