package explore

import (
	"fmt"
	"time"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// How many steps a thread must take without reaching a new state before it
// counts as waiting. A thread that is provably stuck needs none.
const (
	basePatience = 12
	// spinPatience is the longest that a spin move waits for a loop to end.
	spinPatience = 12_000
	longPatience = 120_000
	// distrust is how long a long rest runs even threads that are provably stuck.
	distrust = 2000
	// longestDelay is how long a delay loop may be, in steps, before it counts as
	// endless: about a billion turns.
	longestDelay = 1 << 24
)

// rester is what a run knows of its rests.
type rester struct {
	// atRest means that no step has been taken since a rest, and calmCaller is
	// an actor that began a call then and has not been disturbed.
	atRest     bool
	calmCaller *actor
	// generous makes rests long enough to outlast any pause that a waiter has
	// built up during a long hold.
	generous bool
	// seen holds the states of the current rest or spin.
	seen map[uint64]struct{}
	// lateness is the most steps that the last rest or spin went without a new
	// state before it came to one.
	lateness int
	// spinLimit is when a spin is given up, and endless means that the last was.
	spinLimit int
	endless   bool
}

// novel reports whether the thread and memory are in a state that the current
// rest has not seen.
func (r *run) novel(t *sim.Thread) bool {
	before := len(r.seen)
	r.seen[t.Hash()^r.m.MemoryHash()] = struct{}{}
	return len(r.seen) > before
}

func (r *run) forget() {
	if r.seen == nil || len(r.seen) > 256 {
		r.seen = map[uint64]struct{}{}
	}
	clear(r.seen)
	r.lateness, r.endless = 0, false
}

// hurry moves the clock on, faster the longer nothing happens, so that
// deadlines pass. Any thread may be delayed that much by a real scheduler.
// TryLock is left to show how long it would really wait.
func (r *run) hurry(stale int) {
	if stale > 4 && (r.part.Kind != spec.KindTry || r.callers(0, func(v verb) bool { return v == verbTryLock }) == 0) {
		r.m.Now += time.Nanosecond << min(3*stale, 32)
	}
}

// rest lets the threads that are in a call get as far as they can, and then
// checks and marks those that are left.
func (r *run) rest(mv move) {
	patience, trustFrom := basePatience+r.patience, 0
	if mv.kind == moveLongRest {
		patience, trustFrom = max(longPatience, r.program.Hints.LargestConstant*9/4), distrust
		if mv.count > 0 {
			patience = int(mv.count)
		}
	}
	if r.generous {
		patience *= 4
	}
	random := sim.Rand(mv.choice)
	r.settle(patience, trustFrom, &random)
	if r.stopped() {
		return
	}
	if r.checkStall(); !r.over && len(r.actors) > len(r.scene.scripts) {
		r.countWaiters(patience, &random)
	}
	if !r.over {
		r.markWaiters()
	}
	r.atRest = true
}

// settle runs the busy threads in turn until, for patience steps each, none
// has reached a new state.
func (r *run) settle(patience, trustFrom int, random *sim.Rand) {
	r.forget()
	var (
		t                       *sim.Thread
		stale, uncounted, burst int
		progressed              bool
	)
	due := func() bool { return r.busy(t) && t.Enabled() && (stale < trustFrom || !t.Stuck()) }
	more := func() bool {
		progressed = r.novel(t) || progressed
		burst--
		return burst > 0 && due() && !r.stopped()
	}
	// Threads that keep finding new states must be cut off at some point.
	start, delayed := r.m.Steps(), r.m.DelaySteps()
	spent := func() int {
		if r.generous {
			return r.m.Steps() - start - min(r.m.DelaySteps()-delayed, longestDelay)
		}
		return r.m.Steps() - start
	}
	for moved, movers := true, 1; moved && stale < patience && spent() < 50_000+3*patience*movers; {
		moved, progressed, movers = false, false, 0
		returns, counted, least := r.returns, r.m.Counted, 1+stale/16%128
		for i, first := 0, random.IntN(len(r.m.Threads)); i < len(r.m.Threads) && !r.stopped(); i++ {
			if t = r.m.Threads[(first+i)%len(r.m.Threads)]; !due() {
				continue
			}
			choice := 0
			if stale > 4 {
				choice = random.IntN(60)
			}
			burst, moved = least+random.IntN(4), true
			movers++
			r.m.Step(t, choice, more)
			progressed = r.novel(t) || progressed
		}
		if progressed || r.returns != returns {
			r.lateness, stale = max(r.lateness, stale), 0
		} else {
			stale += least
			r.hurry(stale)
		}
		// Only a thread that is still counting can reach a limit far away.
		if uncounted += least; stale == 0 || r.m.Counted != counted {
			uncounted = 0
		} else if uncounted > longPatience {
			return
		}
	}
}

// countWaiters checks Waiters against the threads at rest.
func (r *run) countWaiters(patience int, random *sim.Rand) {
	observer, waiting := &r.actors[len(r.actors)-1], r.callers(0, verb.waits)
	r.m.Step(r.m.Threads[observer.index], 0, nil)
	if observer.op != nil {
		r.settle(patience, 0, random)
	}
	if r.stopped() || waiting != r.callers(0, verb.waits) {
		return
	}
	if r.checkStall(); r.over || observer.counted == waiting.count() {
		return
	}
	truth := "nobody was waiting"
	if waiting != 0 {
		truth = lower(r.subject(waiting, "was", "were")) + " waiting"
	}
	r.fail(fault{check: spec.CheckContract, fatal: true, doubt: doubtStall, threads: only(observer.index),
		message: fmt.Sprintf("Waiters returned %d when %s.", observer.counted, truth)})
}

// spin runs a thread alone until it has gone round a loop and then left it for
// somewhere new. If it does, lateness is not 0.
func (r *run) spin(t *sim.Thread) {
	r.forget()
	stale, limit := 0, r.m.Steps()+3*spinPatience
	left := false
	goesOn := func() bool {
		novel := r.novel(t)
		if left = !r.busy(t) || !t.Enabled() || novel && stale > 0; left || r.stopped() {
			return false
		}
		if !novel {
			stale++
			r.hurry(stale)
		}
		r.endless = stale > r.spinLimit || r.m.Steps() > limit
		return !r.endless && !t.Stuck()
	}
	if goesOn() {
		r.m.Step(t, 0, goesOn)
	}
	if left || !r.busy(t) || !t.Enabled() || r.stopped() {
		r.lateness = stale
	}
}
