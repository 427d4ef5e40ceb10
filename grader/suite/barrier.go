package suite

import (
	"fmt"
	"time"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/bench/load"
	"lockgrade/grader/spec"
	"lockgrade/internal/stopwatch"
)

func barrierScenarios(e effort) []scenario {
	const progress, contract = spec.CheckProgress, spec.CheckContract
	plan := []scenario{{"one thread", progress, progress, func(t *trial) { phases(t, 1, 0) }}, {"one waiter", progress, progress, oneArrival}}
	for _, n := range e.crowds {
		plan = append(plan, scenario{fmt.Sprint(n, " threads"), contract, progress, func(t *trial) { phases(t, n, 0) }})
	}
	return append(plan,
		scenario{"a thread that comes late", contract, progress, func(t *trial) { phases(t, 3, t.hold) }},
		scenario{"two barriers", contract, contract, func(t *trial) { t.Together(2, func(int) { phases(t, 2, 0) }) }})
}

// oneArrival also chooses who schedules the scenarios that follow.
func oneArrival(t *trial) {
	b := load.New(t.factory, 2)
	t.expect("two threads waited although both had arrived")
	t.SpreadUnlessYields(func() { b.Wait(1) }, func() { b.Wait(0) })
}

// phases sends n threads through a barrier until the window has passed. Thread 0
// comes late to the second phase, and decides which is the last.
func phases(t *trial, n int, late time.Duration) {
	b := load.New(t.factory, n)
	reached := make([]crew.Counter, n)
	// A thread writes before a phase what the others read after it, which the
	// race detector allows only if the barrier orders the two.
	notes := make([][2]int, n)
	var last crew.Counter
	t.expect("threads waited although all had arrived")
	t.Together(n, func(id int) {
		watch := stopwatch.Start(t.window)
		for phase := int64(1); !t.Over(); phase++ {
			if id == 0 && phase == 2 {
				t.Pause(late)
			}
			if id == 0 && phase > 2 && t.enough(watch.Lap(), int(phase)) {
				last.Store(phase)
			}
			dawdle()
			touch(&notes[id][phase%2], writer)
			reached[id].Store(phase)
			b.Wait(id)
			t.Beat()
			for other := range n {
				if reached[other].Load() < phase {
					t.failf(spec.CheckContract, "thread %d left phase %d before thread %d had arrived", id, phase, other)
					t.Stop()
				}
				touch(&notes[other][phase%2], reader)
			}
			if phase == last.Load() {
				return
			}
		}
	})
}
