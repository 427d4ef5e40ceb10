package explore

import (
	"slices"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// A run plays schedules, one after another, and watches for faults.
type run struct {
	m       sim.Machine
	program sim.Program
	part    spec.Part
	// spent is the steps of the runs that have ended.
	spent int
	// called and returned have a bit for each verb that any run has seen do so.
	called, returned uint32

	schedule
	options
	actors []actor
	locks  [2]instance
	log    []move
	faults []fault
	// over means that the run has met a fault that it cannot go on from.
	over  bool
	raced bool
	// call and outcome are what the last move began and ended, if anything.
	call, outcome event
	returns       int
	// loopState is the hash at which an endless loop begins.
	loopState uint64
	order
	rester

	stepsLeft int32
	moreSteps func() bool
}

// options say why a schedule is being played.
type options struct {
	// target, if set, ends the run at that check's fault, and stops it learning.
	target spec.Check
	// laps is how often to go round the schedule's loop.
	laps int
	// tracing records events, once the log has traceFrom moves.
	tracing   bool
	traceFrom int
	traced    bool
	// limit is the step at which a driven run is cut off, if it is not 0.
	limit int
}

func newRun(p sim.Program, part spec.Part) *run {
	r := &run{program: p, part: part}
	r.moreSteps = func() bool {
		if r.stepsLeft == 0 || r.stopped() {
			return false
		}
		r.stepsLeft--
		return true
	}
	return r
}

// steps is the work of all runs so far.
func (r *run) steps() int { return r.spent + r.m.Steps() }

// play starts a run and makes the schedule's moves.
func (r *run) play(s schedule, o options) {
	r.begin(s, o)
	for _, mv := range s.moves {
		r.make(mv)
	}
	if len(s.loop) > 0 {
		r.goRound()
	}
}

func (r *run) begin(s schedule, o options) {
	const setUpSteps = 8 // for what the machine does not count
	r.spent += r.m.Steps() + setUpSteps
	r.m.Begin(sim.Options{Size: s.scene.size, Lore: s.lore, Frozen: o.target != "", Seed: s.seed})
	r.schedule, r.options = s, o
	r.log, r.faults, r.over, r.raced, r.returns = r.log[:0], r.faults[:0], false, false, 0
	r.order = order{watches: r.watches[:0]}
	r.rester = rester{seen: r.seen, spinLimit: spinPatience}
	r.cast()
	r.maybeTrace()
	if !r.m.SetUp(r.makeLocks) && !r.stopped() {
		r.fail(fault{check: spec.CheckProgress, fatal: true, message: "New never returns."})
	}
}

func (r *run) maybeTrace() {
	if r.tracing && !r.traced && len(r.log) >= r.traceFrom {
		r.m.StartTrace()
		r.traced = true
	}
}

// make makes one move, as far as that is possible.
func (r *run) make(mv move) {
	r.call, r.outcome = event{}, event{}
	if r.stopped() {
		return
	}
	r.maybeTrace()
	switch mv.kind {
	case moveDrive:
		r.drive()
		return
	case moveRest, moveLongRest:
		r.rest(mv)
	default:
		if int(mv.thread) >= len(r.m.Threads) || !r.movable(r.m.Threads[mv.thread]) {
			return
		}
		t := r.m.Threads[mv.thread]
		if r.calmCaller != nil && r.calmCaller.index != t.ID {
			r.calmCaller = nil
		}
		if mv.kind == moveSpin {
			r.spin(t)
		} else {
			r.stepsLeft = mv.count - 1
			r.m.Step(t, int(mv.choice), r.moreSteps)
			mv.count -= r.stepsLeft
		}
		r.atRest = false
	}
	r.log = appendMove(r.log, mv)
	r.stopped()
}

// movable reports whether a schedule may give the thread a step.
func (r *run) movable(t *sim.Thread) bool {
	return t.Enabled() && (t.Background || t.ID < len(r.scene.scripts))
}

// busy reports whether the thread is running the student's code.
func (r *run) busy(t *sim.Thread) bool {
	return t.Background || t.ID < len(r.actors) && r.actors[t.ID].op != nil
}

// stopped notes the faults that the machine has found, and reports whether the
// run has come to an end.
func (r *run) stopped() bool {
	if r.m.Race != nil && !r.raced {
		r.raced = true
		r.fail(fault{check: spec.CheckRace})
	}
	if r.m.Panic != nil && !r.over {
		r.fail(r.panicked())
	}
	return r.over || r.m.Halted()
}

// hash identifies the state of the machine and of what watches it.
func (r *run) hash() uint64 {
	h := r.m.Hash()
	for i := range r.actors {
		if a := &r.actors[i]; a.overlapped || a.ctx != nil {
			h = sim.Mix(h, a.hash())
		}
	}
	for i := range r.locks {
		if history := r.locks[i].history; history != nil {
			h = sim.Mix(h, history.Hash())
		}
	}
	return h
}

// taken returns the schedule of the run so far.
func (r *run) taken() schedule {
	s := r.schedule
	s.moves = slices.Clone(r.log)
	return s
}
