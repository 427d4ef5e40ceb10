package cost

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"time"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// A workload is threads, one to a core, that take a lock again and again.
type workload struct {
	size spec.Size
	// ids has the threads' ids, in the order that they first ask for the lock.
	// The first thread gets it before the second asks.
	ids []int
	// once makes each thread enter only once, except that the last to do so goes
	// on alone for encore more entries.
	once   bool
	encore int
	// A hold ends after the time hold, or when the waiters have taken holdSteps
	// steps or are all asleep, if holdSteps is not 0.
	hold      time.Duration
	holdSteps int
	// think is the longest pause between a release and the next request.
	think time.Duration
	// skip lets a thread that spins in its own cache jump ahead in time. That
	// saves steps and changes no transfer, but it slows a count of retries.
	skip bool
	// uniform makes all transfers equally slow.
	uniform bool
	seed    uint64
}

const never = time.Duration(math.MaxInt64 / 2)

// A core runs one thread.
type core struct {
	id int // the sim.Thread's
	// ready is when it can next move, and due when it will: later if it skips.
	ready, due time.Duration
	blocked    bool
	waiting    bool
	// recent is what it looked at last, and quiet how often in a row it has
	// found those in its own cache.
	recent   [4]*variable
	quiet    int
	lastKind sim.AccessKind
	// grabs counts, for the current hold, the lines it took to write to them.
	grabs int
}

// A simulation runs a workload in virtual time, always moving the core that is
// furthest behind.
type simulation struct {
	workload
	counts
	m      *sim.Machine
	random sim.Rand
	cores  []*core
	now    time.Duration // at the start of the current step

	lines     map[sim.Address]*line
	byAddress map[sim.Address]*variable
	variables []*variable
	futexAt   spec.Location

	holder    *core
	heldSince time.Duration
	heldSteps int
	// order has the threads that have entered, by index into ids.
	order []int
	// leaving, if set, is called as each hold ends.
	leaving func()
}

// simulate sets a workload up on m.
func simulate(m *sim.Machine, p sim.Program, w workload) (*simulation, error) {
	s := &simulation{workload: w, m: m, random: sim.Rand(w.seed),
		lines: map[sim.Address]*line{}, byAddress: map[sim.Address]*variable{}}
	m.Begin(sim.Options{Size: w.size, Frozen: true, Seed: w.seed, Meter: s})
	var lock spec.Lock
	for i := range w.ids {
		t := m.Spawn(func() { s.work(&lock, i) })
		t.Pin()
		if c := s.core(t); i > 0 {
			c.due = never
		}
	}
	if !m.SetUp(func() {
		p.Reset()
		lock = p.New(w.size)
		sim.Root("", lock.Root)
	}) {
		return nil, errors.New("its New did not return")
	}
	s.now = m.Now
	return s, nil
}

func (s *simulation) core(t *sim.Thread) *core {
	for len(s.cores) <= t.ID {
		s.cores = append(s.cores, &core{id: len(s.cores)})
	}
	return s.cores[t.ID]
}

func (s *simulation) nodeOf(thread int) int {
	if thread >= len(s.ids) {
		return 0
	}
	return s.ids[thread] / s.size.PerNode
}

// work is the body of a thread.
func (s *simulation) work(lock *spec.Lock, thread int) {
	c, id := s.cores[thread], s.ids[thread]
	for again := true; again; {
		c.waiting = true
		if lock.LockContext != nil {
			_ = lock.LockContext(background) // it cannot fail: the context never ends
		} else {
			lock.Lock(id)
		}
		s.enter(c)
		again = !s.once || len(s.order) >= len(s.ids) && len(s.order) < len(s.ids)+s.encore
		sim.Between(0)
		if s.leaving != nil {
			s.leaving()
		}
		s.holder, c.recent = nil, [4]*variable{}
		lock.Unlock(id)
		s.m.Now += time.Duration(s.random.IntN(int(s.think) + 1))
		c.recent, c.quiet = [4]*variable{}, 0
		sim.Between(1)
	}
}

func (s *simulation) enter(c *core) {
	if len(s.order) == 0 {
		for i, other := range s.cores[1:len(s.ids)] {
			other.ready = s.m.Now + time.Duration(i)*arrivalGap
			other.due = other.ready
		}
	} else if s.nodeOf(s.order[len(s.order)-1]) != s.nodeOf(c.id) {
		s.crossings++
	}
	s.entries++
	s.order = append(s.order, c.id)
	s.holder, s.heldSince, s.heldSteps = c, s.m.Now, 0
	c.waiting, c.quiet = false, 0
	for _, other := range s.cores {
		other.grabs = 0
	}
}

// arrivalGap is the time between the threads' first requests.
const arrivalGap = 300 * time.Nanosecond

// rouse ends the skipping of the cores in a set.
func (s *simulation) rouse(cores uint64) {
	for ; cores != 0; cores &= cores - 1 {
		if c := s.cores[bits.TrailingZeros64(cores)]; c != s.holder && c.due != never {
			c.due, c.quiet = min(c.due, max(c.ready, s.now)), 0
		}
	}
}

// errTooLong means that a simulation used up its steps.
var errTooLong = errors.New("the simulation did not finish within its budget of steps")

// run goes on until done returns true or every thread has finished.
func (s *simulation) run(budget int, done func() bool) error {
	for limit := s.m.Steps() + budget; done == nil || !done(); {
		t := s.next()
		switch {
		case s.m.Panic != nil:
			return fmt.Errorf("the lock panicked: %s", s.m.Panic.Message)
		case s.m.Unsupported != "":
			return errors.New(s.m.Unsupported)
		case s.m.Steps() > limit:
			return errTooLong
		case t == nil && s.once && len(s.order) == len(s.ids)+s.encore:
			return nil
		case t == nil:
			return errors.New("every thread was asleep")
		}
		s.step(t)
	}
	return nil
}

// next returns the thread whose turn it is, or nil.
func (s *simulation) next() *sim.Thread {
	var first *sim.Thread
	soonest, others := never, false
	for _, t := range s.m.Threads {
		c := s.core(t)
		switch {
		case !t.Enabled():
			c.blocked = !t.Done
			continue
		case t.Parked():
			c.blocked, c.due = true, max(t.Deadline(), c.ready)
		case c.blocked:
			c.blocked, c.ready = false, max(c.ready, s.now+wakeTime)
			c.due = c.ready
		}
		if others = others || c != s.holder; c.due < soonest {
			first, soonest = t, c.due
		}
	}
	if h := s.holder; h != nil && s.holdSteps > 0 && (s.heldSteps >= s.holdSteps || !others) {
		if h.due = max(h.ready, s.now); h.due <= soonest {
			return s.m.Threads[h.id]
		}
	}
	return first
}

func (s *simulation) step(t *sim.Thread) {
	const patience = 6 // quiet looks before a core skips
	c := s.core(t)
	s.now = max(s.now, c.due)
	if skipped := int((s.now - c.ready) / lookTime); c.waiting && !c.blocked && s.skip {
		if s.spinSteps += skipped; c.lastKind == sim.AtomicUpdate {
			s.rmws += skipped
		}
	}
	s.m.Now, c.blocked = s.now, false
	s.heldSteps++
	s.m.Step(t, 0, nil)
	c.ready, c.due = s.m.Now, s.m.Now
	switch {
	case c == s.holder:
		c.due += s.hold
	case s.skip && c.quiet > patience:
		c.due = max(c.due, s.now+lookTime<<min(c.quiet-patience, 24))
	}
}
