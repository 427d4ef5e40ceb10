package sim

import (
	"fmt"
	"iter"
	"runtime"
)

// A Thread is a goroutine of the program, or one that the driver added. It is
// a coroutine, which the next run reuses.
type Thread struct {
	ID int
	state
	// writing is the cells of the ordinary write in progress.
	writing []*cell
	// drainer empties the store buffer of each thread in this slot, and drains is
	// the slot whose buffer this thread empties. Either may be nil.
	drainer, drains *Thread

	resume func() (struct{}, bool)
	yield  func(struct{}) bool
	stop   func()
}

// state is the part of a Thread that each Spawn starts afresh.
type state struct {
	Done bool
	// Background means that the program started the thread.
	Background bool

	body    func()
	started bool
	pinned  bool // the slot is not to be reused
	hash    uint64
	clock   VectorClock
	// acquired has some publications that clock has been joined with.
	acquired [rememberedPublications]uint64
	random   Rand
	draws    int
	locals   []*object // made in the current call
	// suspended is a sum of the hashes of the callers of running coroutines.
	suspended uint64

	// stepEmpty means that the current step has done nothing that another thread
	// could see, so it goes on through the next scheduling point.
	stepEmpty bool
	parked    bool
	untilZero *int32  // the mutex that the thread waits to find unlocked
	selecting []*Case // while parked in a select
	alarm     *Alarm  // while it waits to start

	// inOwnAtomic means that the next atomic operation is the test's own, and orders nothing.
	inOwnAtomic bool

	buffer storeBuffer
	orderState
	spinState
	timeState
}

// abort is the panic that unwinds a thread at the end of a run.
type abort struct{}

// Spawn adds a thread that is ordered after SetUp and nothing else.
func (m *Machine) Spawn(body func()) *Thread {
	t := m.slot()
	own := t.clock.at(t.ID)
	t.state = state{
		body: body, stepEmpty: true, clock: t.clock[:0], locals: t.locals[:0],
		random: Rand(Mix(m.Seed, uint64(t.ID)+uint64(own)<<16)),
	}
	t.holds = t.random + 1
	t.clock.join(m.fromSetup)
	t.clock.set(t.ID, own+1)
	return t
}

// Pin keeps the thread's slot, and so its ID, from being reused.
func (t *Thread) Pin() { t.pinned = true }

func (m *Machine) slot() *Thread {
	for _, t := range m.Threads {
		if t.Done && !t.pinned && len(t.buffer.stores) == 0 {
			return t
		}
	}
	id := len(m.Threads)
	if id == maxThreads {
		m.giveUp(fmt.Sprintf("it keeps more than %d goroutines alive", maxThreads))
	}
	if id == len(m.workers) {
		t := &Thread{ID: id}
		t.resume, t.stop = iter.Pull(t.serve)
		m.workers = append(m.workers, t)
	}
	t := m.workers[id]
	t.clock, t.drainer, t.drains = t.clock[:0], nil, nil
	m.Threads = append(m.Threads, t)
	return t
}

// serve is the worker's coroutine. It runs one body after another.
func (t *Thread) serve(yield func(struct{}) bool) {
	t.yield = yield
	stopped := false
	defer func() {
		if stopped {
			return
		}
		// The body called runtime.Goexit, which would go on to end the driver's
		// goroutine. So the worker stays suspended here, and gets a new coroutine.
		active.exited = append(active.exited, t.stop)
		t.resume, t.stop = iter.Pull(t.serve)
		t.finish()
		yield(struct{}{})
	}()
	for !stopped {
		t.run()
		t.finish()
		stopped = !yield(struct{}{})
	}
}

func (t *Thread) finish() {
	t.Done = true
	if !active.aborting {
		t.forgetTime()
		active.endStep(t)
	}
}

func (t *Thread) run() {
	defer func() {
		if value := recover(); value != nil && !active.aborting {
			active.recordPanic(t, value)
		}
	}()
	t.body()
}

// Go is the go statement.
func Go(body func()) {
	active.startGoroutine(body)
	Note("starts a goroutine")
	running.pauseIfHalted()
}

func (m *Machine) startGoroutine(body func()) *Thread {
	parent := running
	parent.check()
	parent.stepEmpty = false
	t := m.Spawn(body)
	t.Background, t.pinned = true, m.Test.KeepIDs && t.ID < keptIDs
	parent.observe(opGo)
	t.hash = parent.hash
	parent.release(&t.clock)
	m.work += workAlloc
	m.version++
	return t
}

// Goexit is runtime.Goexit. It ends a goroutine, or a thread that the driver added.
func Goexit() { runtime.Goexit() }

// Goroutines is runtime.NumGoroutine.
func Goroutines() int {
	running.point(opGo)
	n := 0
	for _, t := range active.Threads {
		if !t.Done && !t.IsAlarm() && !t.IsDrainer() {
			n++
		}
	}
	running.signature += opGo
	running.observe(uint64(n))
	active.abstracted(running) // a loop that waits for it to fall is not waiting on memory
	return n
}

// Recover wraps the built-in recover, which must not stop a run from ending.
func Recover(value any) any {
	running.check()
	return value
}

// Enabled reports whether the thread can take a step.
func (t *Thread) Enabled() bool {
	switch {
	case t.Done:
		return false
	case t.parked:
		return t.WaitsForTimer()
	default:
		return t.untilZero == nil || *t.untilZero == 0
	}
}

// Parked reports whether the thread sleeps until another wakes it.
func (t *Thread) Parked() bool { return t.parked }

// Hash identifies the thread's own state.
func (t *Thread) Hash() uint64 {
	h := t.hash + t.suspended*goldenRatio + uint64(t.ID)<<2
	if t.parked {
		h += 1 + bit(t.WaitsForTimer())
	}
	return h
}

// absorb adds to the thread's hash what it has learned from a cell or from itself.
func (t *Thread) absorb(v uint64) { t.hash = Mix(t.hash, v) }

// observe adds what it has learned from anything else: see Footprint.
func (t *Thread) observe(v uint64) {
	active.opaque = true
	t.absorb(v)
}

// check unwinds a thread whose run has ended.
func (t *Thread) check() {
	if active.aborting {
		panic(abort{})
	}
}

// pause ends the current step, and returns when the thread takes its next.
func (t *Thread) pause() {
	m := active
	t.check()
	m.endStep(t)
	if m.more != nil && !m.Halted() && t.Enabled() && m.more() {
		m.Choices = 0
		return
	}
	t.yield(struct{}{})
	t.check()
}

// point is a scheduling point, before the operation that key identifies.
func (t *Thread) point(key uint64) {
	t.absorb(key)
	if !t.stepEmpty || active.Meter != nil || !t.Enabled() {
		t.pause()
	}
	t.stepEmpty = false
}

// park pauses until another thread clears parked, or a timer fires.
func (t *Thread) park() {
	t.parked, t.spinningAt = true, 0
	t.pause()
	t.stepEmpty = true
}

// Between is a scheduling point between two calls that a driver makes. It drops
// the thread's history from its hash, so position must say all there is to say
// about the thread: usually, how far it is through its script.
func Between(position uint64) {
	m, t := active, running
	m.flush()
	for _, o := range t.locals {
		m.opaque = true
		if !o.escaped {
			m.retract(o)
		}
	}
	t.locals = t.locals[:0]
	t.Place(position)
	t.forgetSpin()
	t.forgetTime()
	t.pause()
	t.stepEmpty = true
}

// Place replaces the thread's hash with one of position, as Between does.
func (t *Thread) Place(position uint64) { t.hash = Mix(Mix(opBetween, uint64(t.ID)), position) }

// Observe adds something that the running thread learned to its hash.
func Observe(v uint64) { running.observe(v) }

// Operations, as they enter a thread's hash.
const (
	opGo = iota + 1
	opShim
	opPlain
	opLoad
	opStore
	opRMW
	opSelect
	opClose
	opAlloc
	opBetween
	opClock
	opSpan
	opFence
)

// A WaitQueue is a list of parked threads, first come first served.
type WaitQueue struct {
	threads []*Thread
	share   HashShare
}

// Join adds the running thread to the queue. It goes on running until Sleep.
func (q *WaitQueue) Join() {
	q.threads = append(q.threads, running)
	q.rehash()
}

// Sleep parks the running thread, unless it has been woken since Join.
func (q *WaitQueue) Sleep() {
	active.opaque = true
	for _, t := range q.threads {
		if t == running {
			t.observe(opShim)
			t.park()
			return
		}
	}
}

// Wake wakes up to n threads, ordered after the running one, and returns how
// many it woke.
func (q *WaitQueue) Wake(n int) int {
	n = max(min(n, len(q.threads)), 0)
	for _, t := range q.threads[:n] {
		t.parked = false
		running.release(&t.clock)
	}
	q.threads = q.threads[n:]
	q.rehash()
	return n
}

func (q *WaitQueue) rehash() {
	active.opaque = true
	var h uint64
	for _, t := range q.threads {
		h = Mix(h, uint64(t.ID)+1)
	}
	q.share.Set(h)
}

// A HashShare is a share of the machine's hash, for state that a shim keeps.
type HashShare struct{ hash uint64 }

// Set replaces the share. Zero stands for the initial state.
func (p *HashShare) Set(hash uint64) {
	active.hash += hash - p.hash
	p.hash = hash
}
