// Package suite is the hidden checks that run on real goroutines.
//
// It fails a lock only on proof, such as two threads inside at once. What rests
// on timing is at most inconclusive. Scenarios are bounded by time and not by a
// count of rounds, so a lock that crawls on this machine is merely tried less.
//
// It is compiled with submissions, and uses only the standard library. A wrong
// lock can keep goroutines for ever, so give each part a process of its own.
package suite

import (
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/spec"
	"lockgrade/internal/stopwatch"
)

// Options say how hard Check tries.
type Options struct {
	// Thorough is for code that the explorer cannot model. It takes a second or
	// two in place of some 30 ms, and a lock that stays stuck although its
	// threads are given every chance fails, where otherwise it is inconclusive.
	Thorough bool
}

// An effort is how much time Check takes.
type effort struct {
	// window is how long a scenario repeats itself, and hold is a long hold.
	window, hold time.Duration
	// rounds is how many it wants, and stretches the window a little to get.
	rounds int
	// crowds are the numbers of threads to try.
	crowds []int
	// patience is what a stall must last, and limit is when no more scenarios
	// are begun. Neither counts time spent waiting for the machine.
	patience, limit time.Duration
	stalled         spec.Status
}

var (
	quick = effort{
		window: 3 * time.Millisecond, hold: 2 * time.Millisecond, crowds: []int{2, 3, 5},
		patience: time.Second, limit: 8 * time.Second, stalled: spec.Inconclusive,
	}
	thorough = effort{
		window: 150 * time.Millisecond, hold: 400 * time.Millisecond, rounds: 100, crowds: []int{2, 3, 4, 5, 8},
		patience: 2 * time.Second, limit: 12 * time.Second, stalled: spec.Fail,
	}
)

// A scenario is one way of using a lock.
type scenario struct {
	// name follows "with", as in "with 3 threads".
	name string
	// asks is the check that the scenario is for, and blames is the one at fault
	// if it stalls.
	asks, blames spec.Check
	run          func(*trial)
}

// A trial is one run of a scenario.
type trial struct {
	*crew.Crew
	effort
	part    spec.Part
	factory spec.Factory

	// plain means that TryLock is known to be wrong, and is not to be called.
	plain bool

	// tries counts the calls of TryLock.
	tries    crew.Counter
	found    atomic.Pointer[spec.Finding]
	expected atomic.Pointer[string]
}

// report records a finding, unless the trial has one.
func (t *trial) report(f spec.Finding) { t.found.CompareAndSwap(nil, &f) }

// failf reports a fault that has been proved.
func (t *trial) failf(check spec.Check, format string, args ...any) {
	t.report(spec.Finding{Check: check, Status: spec.Fail, Message: fmt.Sprintf(format, args...)})
}

// expect begins a step, and says what is wrong if that step never ends.
func (t *trial) expect(otherwise string) {
	t.expected.Store(&otherwise)
	t.Beat()
}

// repeat calls round until the window has passed, and at least once.
func (t *trial) repeat(round func()) {
	t.repeatUntil(func() bool {
		round()
		return false
	})
}

// repeatUntil is repeat, but also ends when round returns true.
func (t *trial) repeatUntil(round func() bool) {
	for watch, done := stopwatch.Start(t.window), 1; ; done++ {
		found := round()
		t.Beat()
		if found || t.enough(watch.Lap(), done) {
			return
		}
	}
}

func (t *trial) enough(elapsed time.Duration, rounds int) bool {
	return elapsed >= t.window && rounds >= t.rounds || elapsed >= 3*t.window || t.Over()
}

func plan(part spec.Part, e effort) []scenario {
	switch part.Kind.Info().Family {
	case spec.FamilyLock:
		return slices.Concat(lockScenarios(part, e), timedScenarios(part), orderScenarios(part))
	case spec.FamilyBarrier:
		return barrierScenarios(e)
	case spec.FamilyQueue:
		return queueScenarios()
	case spec.FamilyTests:
	}
	panic(fmt.Sprintf("the suite has no scenarios for the kind %q", part.Kind))
}

const notTried = "Not tried in full, because progress failed."

// Check returns a finding for each of part.Correctness(). The race check needs
// a binary built with -race, whose stderr ExplainRace reads.
func Check(part spec.Part, factory spec.Factory, options Options) []spec.Finding {
	e := quick
	if options.Thorough {
		e = thorough
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	v := verdicts{}
	racesBefore, _ := crew.Races()
	var spent time.Duration
	for _, s := range plan(part, e) {
		switch stuck, isStuck := v[spec.CheckProgress]; {
		case isStuck && !stuck.Earns():
			v.add(spec.Finding{Check: s.asks, Status: spec.Skip, Message: notTried})
		case stuck.Status == spec.Inconclusive || spent > e.limit:
			v.add(spec.Finding{Check: s.asks, Status: spec.Inconclusive, Message: "The lock was too slow to be tried with " + s.name + "."})
		case v[s.asks].Status != spec.Fail || v[s.asks].Earns():
			t := &trial{effort: e, part: part, factory: factory, plain: v[spec.CheckContract].Status == spec.Fail}

			ending := crew.Run(e.patience, func(c *crew.Crew) {
				t.Crew = c
				s.run(t)
			})
			spent += ending.Spent
			v.addTrial(s, t, ending)
		}
	}
	switch races, detecting := crew.Races(); {
	case !detecting:
		v.add(spec.Finding{Check: spec.CheckRace, Status: spec.Inconclusive, Message: "The checks were built without the race detector."})
	case races > racesBefore:
		v.add(spec.Finding{Check: spec.CheckRace, Status: spec.Fail, Message: "Go's race detector reported a data race."})
	case v[spec.CheckProgress].Status == spec.Fail && !v[spec.CheckProgress].Earns():
		v.add(spec.Finding{Check: spec.CheckRace, Status: spec.Skip, Message: notTried})
	}
	return v.list(part)
}
