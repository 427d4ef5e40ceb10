package explore

import (
	"time"

	"lockgrade/grader/explore/sim"
)

// A run is quiescent when no busy thread can get any further on its own. For a
// thread that is parked, or that sim has seen go round a loop on shared state
// alone, that is certain. Any other thread may be counting retries or watching
// the clock, which the hash leaves out, so it counts as waiting only once it has
// stuttered (taken steps that reach no new state) for longer than a patience.
// A violation that rests on such a guess is confirmed with a much longer one.
const (
	// basePatience covers a few turns of an ordinary spin loop.
	basePatience = 12
	// spinPatience is how long a moveSpin waits for a loop to end. It outlasts the
	// usual retry limits, which go up to 10,000.
	spinPatience = 12_000
	// longPatience is for moveLongQuiesce, unless a constant in the source asks
	// for more. It outlasts a limit of 100,000 retries.
	longPatience = 120_000
	// distrustSteps is how long moveLongQuiesce runs even the threads that are
	// certainly stuck. That gives the machine time to notice a counter that it
	// has not abstracted yet.
	distrustSteps = 2000
	// longestDelay is how long a delay loop may be, in steps, before it counts as
	// endless: about a billion turns.
	longestDelay = 1 << 24
	// briefStutter is how long threads stutter before the clock jumps and choices
	// vary. Most waits end sooner, and their traces stay simple.
	briefStutter = 4
)

// A quiescer runs threads until they get no further.
type quiescer struct {
	e *execution
	// quiescent means that no step has been taken since a quiescence.
	quiescent bool
	// soloist is a thread that began a call then, and has run alone since.
	soloist *sim.Thread
	// generous makes quiescence wait out any pause that a waiter has built up
	// during a long hold.
	generous bool
	// seen holds the states of the current quiescence or spin.
	seen hashSet
	// longestStutter is the most steps that the last quiescence or spin went
	// without a new state before it came to one.
	longestStutter int
	// spinLimit is when a spin is given up, and endless means that the last was.
	spinLimit int
	endless   bool
	// readings is Machine.Readings as hurry last saw it.
	readings int
}

// A settling says how one quiescence is being reached.
type settling struct {
	patience int
	// distrust is how long certainly stuck threads are run too.
	distrust int
	random   *sim.Rand
}

func (q *quiescer) reset() { *q = quiescer{e: q.e, seen: q.seen, spinLimit: spinPatience} }

// noteMove is told that a schedule is about to move the thread.
func (q *quiescer) noteMove(t *sim.Thread) {
	if q.soloist != t {
		q.soloist = nil
	}
}

// noteCall is told that the thread begins a call.
func (q *quiescer) noteCall(t *sim.Thread) {
	if q.quiescent {
		q.soloist, q.quiescent = t, false
	}
}

// visit records the state of the thread and of memory, and reports whether it
// is new to the current quiescence or spin.
func (q *quiescer) visit(t *sim.Thread) bool {
	return q.seen.add(t.Hash() ^ q.e.m.MemoryHash())
}

func (q *quiescer) forget() {
	q.seen.clear()
	q.longestStutter, q.endless = 0, false
}

// hurry moves the clock on, faster the longer nothing happens, so that
// deadlines pass. A real scheduler may delay any thread that much.
func (q *quiescer) hurry(stutter int) {
	// The jump grows eightfold with each step, up to about four seconds, so that
	// it reaches that within basePatience.
	const growth, longestJump = 3, 32 // powers of two
	m := &q.e.m
	watched := m.Readings != q.readings
	q.readings = m.Readings
	if stutter <= briefStutter || m.Timing == sim.Brisk && !watched || !q.e.subject.mayHurry() {
		return
	}
	if jump := time.Nanosecond << min(growth*stutter, longestJump); q.generous {
		m.Outlast(jump)
	} else {
		m.Delay(jump)
	}
}

// quiesce lets the busy threads get as far as they can, and has the subject
// check those that are left.
func (q *quiescer) quiesce(mv move) {
	e := q.e
	random := sim.Rand(mv.choice)
	s := settling{patience: basePatience + e.patience, random: &random}
	if mv.kind == moveLongQuiesce {
		// A retry commonly takes two steps, and the quarter more is a margin.
		s.patience, s.distrust = max(longPatience, e.hints.LargestConstant*9/4), distrustSteps
		if mv.count > 0 {
			s.patience = int(mv.count)
		}
	}
	if q.generous {
		// A pause that doubles can be twice as long as the whole wait before it,
		// and the waiter may have to sit out two.
		s.patience *= 4
	}
	began := e.m.Now
	q.settle(s)
	if left := began + sim.LongestWait - e.m.Now; mv.kind == moveLongQuiesce && mv.count == 0 && left >= 0 && e.m.Readings > 0 && !e.stopped() {
		q.waitOut(left, s)
	}
	if e.stopped() {
		return
	}
	e.subject.atQuiescence(s)
	q.quiescent = true
}

// waitOut lets the rest of a long hold pass, which takes no steps if the waiters
// are asleep, and then lets them notice.
func (q *quiescer) waitOut(left time.Duration, s settling) {
	if !q.e.subject.mayHurry() {
		return
	}
	q.e.m.Delay(left + time.Second)
	q.e.m.Remark("an hour goes by", false)
	longest := q.longestStutter
	q.settle(settling{patience: basePatience + q.e.patience, random: s.random})
	q.longestStutter = max(q.longestStutter, longest)
}

// settle runs the busy threads in turn until each has stuttered for s.patience
// steps. The turns have random lengths, so that two threads cannot keep each
// other out by moving in lockstep.
func (q *quiescer) settle(s settling) {
	const (
		// Threads that keep finding new states are cut off after this many steps,
		// plus some for each of them.
		baseAllowance = 50_000
		// A turn grows by a step for each stutterPerStep of stutter, which saves
		// switches, and starts again at longestTurn. Up to jitter steps are added.
		stutterPerStep, longestTurn, jitter = 16, 128, 4
		// anyChoice is a multiple of every likely number of ways that a step can go.
		anyChoice = 60
	)
	e, m := q.e, &q.e.m
	q.forget()
	var (
		t          *sim.Thread
		stutter    int
		turnLeft   int
		progressed bool
		// sinceCount is the stutter since a counter last changed.
		sinceCount int
	)
	due := func() bool { return e.busy(t) && t.Enabled() && (stutter < s.distrust || !t.Stuck()) }
	more := func() bool {
		progressed = q.visit(t) || progressed
		turnLeft--
		return turnLeft > 0 && due() && !e.stopped()
	}
	start, delayed := m.Steps(), m.DelaySteps()
	spent := func() int {
		if q.generous {
			return m.Steps() - start - min(m.DelaySteps()-delayed, longestDelay)
		}
		return m.Steps() - start
	}
	// A call may look at every thread once for each thread, as a filter lock does.
	each := 3*s.patience + 4*m.Size.Threads*m.Size.Threads
	for movers := 1; movers > 0 && stutter < s.patience && spent() < baseAllowance+each*movers; {
		if e.limit > 0 && e.steps() > e.limit+2*baseAllowance {
			e.over = true // far past the budget, and with no verdict on these threads
			return
		}
		progressed, movers = false, 0
		returns, counted := e.returns, m.Counted
		turn := 1 + stutter/stutterPerStep%longestTurn
		first := s.random.IntN(len(m.Threads))
		for i := 0; i < len(m.Threads) && !e.stopped(); i++ {
			t = m.Threads[(first+i)%len(m.Threads)]
			if !due() {
				continue
			}
			choice := 0
			if stutter > briefStutter {
				choice = s.random.IntN(anyChoice)
			}
			turnLeft = turn + s.random.IntN(jitter)
			movers++
			m.Step(t, choice, more)
			progressed = q.visit(t) || progressed
		}
		if progressed || e.returns != returns {
			q.longestStutter, stutter = max(q.longestStutter, stutter), 0
		} else {
			stutter += turn
			q.hurry(stutter)
		}
		// Only a thread that is still counting can reach a limit far away.
		sinceCount += turn
		if stutter == 0 || m.Counted != counted {
			sinceCount = 0
		} else if sinceCount > longPatience {
			return
		}
		if stutter > distrustSteps && m.Fullness() > q.mostFull() {
			return
		}
	}
}

// mostFull is how close to the machine's limits a long wait may take a run whose
// waiters allocate as they spin. It leaves room for the rest of the run, and for
// the generous wait that confirms a violation.
func (q *quiescer) mostFull() float64 {
	if q.generous {
		return 0.95
	}
	return 0.4
}

// spin runs a thread alone until it has gone round a loop and then left it for
// somewhere new. If it does, longestStutter is not 0.
func (q *quiescer) spin(t *sim.Thread) {
	e := q.e
	q.forget()
	// The limit is for a loop that finds new states without end.
	stutter, limit := 0, e.m.Steps()+3*spinPatience
	left := false
	goesOn := func() bool {
		isNew := q.visit(t)
		left = !e.busy(t) || !t.Enabled() || isNew && stutter > 0
		if left || e.stopped() {
			return false
		}
		if !isNew {
			stutter++
			q.hurry(stutter)
		}
		q.endless = stutter > q.spinLimit || e.m.Steps() > limit
		return !q.endless && !t.Stuck()
	}
	if goesOn() {
		e.m.Step(t, 0, goesOn)
	}
	if left || !e.busy(t) || !t.Enabled() || e.stopped() {
		q.longestStutter = stutter
	}
}
