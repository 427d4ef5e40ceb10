package cost

import (
	"fmt"
	"strings"
	"time"

	"lockgrade/grader/spec"
)

// inTurn is threads that enter once each, with holds that last so many steps.
func inTurn(threads, holdSteps int) workload {
	return workload{size: spec.Size{Threads: threads, PerNode: threads}, ids: upTo(threads),
		once: true, hold: time.Hour, holdSteps: holdSteps}
}

// roomy is a budget for runs whose holds are bounded, with room for delay loops.
const roomy = 8_000_000

// quietWaiters allows a waiter a few writes in each hold: a first hopeful try,
// and a try that it loses after the last release.
func (j judge) quietWaiters() (verdict, error) {
	const threads, holdSteps, allowed = 6, 1500, 5
	s, err := simulate(j.m, j.program, inTurn(threads, holdSteps))
	if err != nil {
		return verdict{}, err
	}
	most := 0
	s.leaving = func() {
		for _, c := range s.cores {
			most = max(most, c.grabs)
		}
	}
	if err := s.run(roomy, func() bool { return most > allowed }); err != nil {
		return verdict{}, err
	}
	if most <= allowed {
		return verdict{ok: true, message: fmt.Sprintf(
			"The waiters stayed in their own caches: during a long hold, the most writes that any of them made to a shared cache line was %d.", most)}, nil
	}
	return s.blame(byTransfers,
		fmt.Sprintf("While the lock stayed held, one waiter took a cache line from the other cores %d times (%d transfers in all, on %d cores).", most, s.transfers, threads),
		"Every swap or compare-and-swap takes the line, even one that fails: wait with loads, and try only when the lock looks free."), nil
}

func (j judge) backsOff() (verdict, error) {
	const hold, holdSteps, factor = 2 * time.Millisecond, 30_000, 4
	w := inTurn(2, holdSteps)
	w.hold = hold
	s, err := simulate(j.m, j.program, w)
	if err != nil {
		return verdict{}, err
	}
	var held time.Duration
	s.leaving = func() { held = s.now - s.heldSince }
	if err := s.run(roomy, func() bool { return held > 0 || s.holder != nil && s.heldSteps > holdSteps }); err != nil {
		return verdict{}, err
	}
	held = max(held, s.now-s.heldSince)
	looks := 0
	for _, v := range s.variables {
		looks += v.looks
	}
	spinner := int(held / lookTime)
	message := fmt.Sprintf("During a hold of %v, a waiter looked at the lock %d times; one that only yields between looks would look %d times.",
		held.Round(time.Microsecond), looks, spinner)
	if looks*factor <= spinner || looks < 100 {
		return verdict{ok: true, message: message}, nil
	}
	return s.blame(byLooks, message, "Pause after every look that finds the lock held, loads included, and for longer each time."), nil
}

func (j judge) flatHandover() (verdict, error) {
	const few, many, hold = 4, 32, 200 * time.Microsecond
	s, err := j.saturate(few, hold)
	if err != nil {
		return verdict{}, err
	}
	small := s.each(s.transfers)
	if s, err = j.saturate(many, hold); err != nil {
		return verdict{}, err
	}
	large := s.each(s.transfers)
	message := fmt.Sprintf("A hand-over moves %.1f cache lines with %d threads and %.1f with %d.", small, few, large, many)
	if large <= 1.2*small+1 {
		return verdict{ok: true, message: message}, nil
	}
	return s.blame(byTransfers, message,
		"In a queue lock the count stays flat, because each waiter spins on a flag that is alone in its 64-byte line."), nil
}

func (j judge) parks() (verdict, error) {
	const threads, rounds = 3, 8
	// A waiter may spin first, for as long as any constant in the source says.
	holdSteps := (threads - 1) * max(100_000, j.program.Hints.LargestConstant*9/4)
	for _, contenders := range []int{1, threads} {
		w := inTurn(contenders, holdSteps)
		w.encore = rounds
		s, err := simulate(j.m, j.program, w)
		if err != nil {
			return verdict{}, err
		}
		awake := false
		s.leaving = func() {
			for _, c := range s.cores[:contenders] {
				awake = awake || c.waiting && !s.m.Threads[c.id].Parked()
			}
		}
		// The first entry after contention may still find a sleeper recorded.
		warmUp := 0
		if contenders > 1 {
			warmUp = contenders + 2
		}
		err = s.run(roomy+4*holdSteps, func() bool { return awake || len(s.order) >= warmUp })
		if awake {
			return s.blame(byLooks, fmt.Sprintf("After a hold of %v, a waiter was still running.", (s.now-s.heldSince).Round(time.Microsecond)),
				"A waiter may spin briefly, but must then sleep in futex.Wait."), nil
		}
		if s.startCounting(); err == nil {
			err = s.run(roomy, nil)
		}
		if err != nil {
			return verdict{}, err
		}
		if s.futexCalls > 0 {
			return uncontendedCalls(s, contenders > 1), nil
		}
	}
	return verdict{ok: true, message: "An uncontended Lock and Unlock made no futex call, and during long holds every waiter slept."}, nil
}

func uncontendedCalls(s *simulation, afterContention bool) verdict {
	when := "With no other thread in sight"
	if afterContention {
		when = "After the other threads had come and gone"
	}
	s.futexAt.Message = "this call is made when nobody waits"
	return verdict{at: s.futexAt, message: fmt.Sprintf(
		"%s, %d rounds of Lock and Unlock made %d futex calls, the first%s. Keep track of whether anyone may be asleep, and call the futex only then.",
		when, s.entries, s.futexCalls, strings.TrimPrefix(where(s.futexAt), ","))}
}
