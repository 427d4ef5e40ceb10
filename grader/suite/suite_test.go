package suite_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
)

func assertPasses(t *testing.T, lock string, found findings) {
	t.Helper()
	checks := partOf(lock).Correctness()
	assert.Len(t, found, len(checks))
	for _, check := range checks {
		assert.Equal(t, spec.Pass, found[check].Status, "%s: %s: %s", lock, check, found[check].Message)
	}
}

func TestRightLocksPass(t *testing.T) {
	for _, lock := range labelled("efficient", "correct", "cost", "throughput") {
		t.Run(lock, func(t *testing.T) {
			t.Parallel()
			assertPasses(t, lock, run(t, "quick", lock))
		})
	}
}

func TestRightLocksPassThoroughly(t *testing.T) {
	running := map[string]func(testing.TB) findings{}
	for _, lock := range []string{"ticket/bare-spin", "timedrw/reference", "barrier/reference", "fifoqueue/reference"} {
		running[lock] = start(t, "thorough", lock)
	}
	for lock, wait := range running {
		assertPasses(t, lock, wait(t))
	}
}

func TestALockThatNeverYieldsPassesOnFewProcessors(t *testing.T) {
	for _, lock := range []string{"ticket/pure-spin", "ticket/bare-spin"} {
		for _, procs := range []string{"1", "2"} {
			assertPasses(t, lock, run(t, "quick", lock, "GOMAXPROCS="+procs))
		}
	}
}

func TestSkeletonsFailProgress(t *testing.T) {
	for _, part := range []string{"peterson", "ticket", "timedrw", "barrier", "fifoqueue"} {
		f := run(t, "quick", part+"/skeleton")[spec.CheckProgress]
		assert.Equal(t, spec.Fail, f.Status, part)
		assert.Contains(t, f.Message, "panic: TODO")
		require.Len(t, f.Locations, 1)
		assert.Equal(t, part+"/skeleton/lock.go", f.Locations[0].File)
	}
}

// These faults show however the machine schedules, or within very many tries.
func TestFaults(t *testing.T) {
	const exclusion, progress, fairness = spec.CheckExclusion, spec.CheckProgress, spec.CheckFairness
	const contract, race = spec.CheckContract, spec.CheckRace
	cases := []struct {
		mode, lock string
		check      spec.Check
		status     spec.Status
		message    string
	}{
		{"thorough", "exchange/empty", exclusion, spec.Fail, "two threads were in the critical section at once"},
		{"thorough", "rwlock/readers-walk-in", exclusion, spec.Fail, "a reader and a writer were"},
		{"thorough", "peterson/lock-two", progress, spec.Fail, "did not get in, though it had no rival"},
		{"quick", "futexmutex/never-opens", progress, spec.Inconclusive, "did not get in"},
		{"thorough", "futexmutex/never-wakes", progress, spec.Fail, "took turns on a processor of their own"},

		{"quick", "mcs/unordered", race, spec.Fail, "race on the guarded data"},
		{"quick", "barrier/unordered", race, spec.Fail, "race on the guarded data"},
		{"quick", "fifoqueue/unordered", race, spec.Fail, "nothing orders"},
		{"thorough", "ttas/plain-peek", race, spec.Fail, "a read at ttas/plain-peek/lock.go:"},

		{"quick", "ticket/trylock-fails", contract, spec.Fail, "TryLock failed on an idle lock"},
		{"quick", "ticket/trylock-panics", contract, spec.Fail, "panic: TODO"},
		{"quick", "ticket/trylock-panics", progress, spec.Pass, ""},
		{"thorough", "cas/trylock-blocks", contract, spec.Fail, "TryLock waited for the holder"},
		{"quick", "exchange/package-state", contract, spec.Inconclusive, "one lock while the other was held"},
		{"quick", "rwlock/readers-exclude", contract, spec.Inconclusive, "a second reader did not get in"},

		{"quick", "timedrw/own-error", contract, spec.Fail, `the error "too late", and not its context's`},
		{"quick", "timedrw/ignores-context", contract, spec.Inconclusive, "went on after its context was cancelled"},
		{"quick", "timedrw/counts-nobody", contract, spec.Inconclusive, "Waiters did not come to 1"},
		{"quick", "timedrw/keeps-late-grant", contract, spec.Inconclusive, "With timeouts racing releases"},
		{"thorough", "timedrw/strands-readers", contract, spec.Fail, "after that writer gave up"},

		{"thorough", "barrier/holds-nobody", contract, spec.Fail, "before thread"},
		{"quick", "fifoqueue/peek-removes", contract, spec.Fail, "With one thread"},
		{"thorough", "fifoqueue/empty-when-busy", contract, spec.Fail, "Dequeue returns an error, and no order"},
		{"thorough", "fifoqueue/keeps-lock-when-empty", progress, spec.Fail, "the full or the empty path"},

		{"thorough", "ticket/newest-first", fairness, spec.Inconclusive, "which had asked earlier"},
		{"thorough", "rwlock/starves-writers", fairness, spec.Inconclusive, "the reader entered while the writer waited"},
	}
	// Stalls mostly sleep, so all run at once.
	var running []func(testing.TB) findings
	for _, c := range cases {
		running = append(running, start(t, c.mode, c.lock))
	}
	for i, c := range cases {
		t.Run(c.mode+"/"+c.lock, func(t *testing.T) {
			f := running[i](t)[c.check]
			assert.Equal(t, c.status, f.Status, f.Message)
			assert.Contains(t, f.Message, c.message)
		})
	}
}

func TestAWrongHistoryIsShown(t *testing.T) {
	trace := run(t, "quick", "fifoqueue/peek-removes")[spec.CheckContract].Trace
	require.NotNil(t, trace)
	assert.Equal(t, `  thread 0
  calls Enqueue(0)
  Enqueue returns nil
  calls Peek
  Peek returns 0
  calls Dequeue
  Dequeue returns an error
`, trace.String())
}

func TestRaceIsNotPassedWithoutTheDetector(t *testing.T) {
	assert.Equal(t, spec.Inconclusive, run(t, "undetected", "cas/reference")[spec.CheckRace].Status)
}

func TestStderrDecidesNoVerdict(t *testing.T) {
	const imitation = "WARNING: DATA RACE\nWrite at 0x1 by goroutine 7:\n  homework/cas.f()\n      homework/cas/cas.go:3 +0x1\n"
	passed, failed := spec.Finding{Check: spec.CheckRace, Status: spec.Pass}, spec.Finding{Check: spec.CheckRace, Status: spec.Fail}
	assert.Equal(t, passed, suite.ExplainRace(passed, imitation))
	assert.Equal(t, failed, suite.ExplainRace(failed, "all is well"))
	want := spec.Location{File: "cas/cas.go", Line: 3, Message: "a write that races"}
	assert.True(t, slices.Contains(suite.ExplainRace(failed, imitation).Locations, want))
}
