package sim

import (
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// spinState is what it takes to tell that a thread is spinning.
type spinState struct {
	// signature is a sum over the thread's accesses, without their values. Two
	// turns of a loop that add the same to it touched the same cells.
	signature uint64
	points    int    // steps taken
	changes   uint64 // steps of the thread's that changed shared state
	calls     uint64 // calls of Between
	// nondeterminism counts the thread's choices and abstracted operations. A
	// cycle of states that contains one may be left on a later turn.
	nondeterminism int
	heads, ticks   int // since the last scheduling point

	// spinningAt is the version of shared state at which the thread last closed
	// a cycle, and deterministic means that the cycle had no nondeterminism.
	spinningAt    uint64
	deterministic bool
	// abstractedLoop is the site of the last loop in this call that had
	// nondeterminism in a turn, or 0.
	abstractedLoop int

	// recursing is the site of the function that is about to call itself, and
	// tailLoops has the loop that each such function stands for, by site.
	recursing int
	tailLoops map[int]*Loop
}

func (t *Thread) forgetSpin() {
	t.spinningAt, t.abstractedLoop = 0, 0
	t.calls++
}

// Spinning reports whether the thread has gone round a loop and come back to
// the same state, and shared state has not changed since.
func (t *Thread) Spinning() bool { return t.spinningAt == active.version }

// Stuck reports whether the thread is spinning on nothing but shared state, so
// that only another thread can get it out.
func (t *Thread) Stuck() bool { return t.deterministic && t.Spinning() }

// Points counts the steps that the thread has taken.
func (t *Thread) Points() int { return t.points }

// AbstractedLoop identifies a loop that the thread might leave on its own if it ran
// for long enough, or is 0.
func (t *Thread) AbstractedLoop() int { return t.abstractedLoop }

// epoch changes when another thread changes shared state, or t starts a call.
func (m *Machine) epoch(t *Thread) uint64 { return m.version - t.changes + t.calls<<32 }

// A LoopVariable is the value of a local variable that a loop changes.
type LoopVariable struct {
	id   uint32
	hash uint64
}

// Var returns the value of the variable that id identifies.
func Var[T any](id uint32, v T) LoopVariable {
	if isWhole((*T)(nil)) {
		return LoopVariable{id, smallBits(unsafe.Pointer(&v), unsafe.Sizeof(v))}
	}
	copied := v // only this copy moves to the heap
	return LoopVariable{id, hashLocal(unsafe.Pointer(&copied), (*T)(nil))}
}

// isWhole reports whether a pointer's target is a bool or an integer.
func isWhole(pointer any) bool {
	if _, isInt := pointer.(*int); isInt {
		return true // as most are, and this is far quicker than reflection
	}
	kind := elemOf(pointer).Kind()
	return reflect.Bool <= kind && kind <= reflect.Uint64
}

func hashLocal(p unsafe.Pointer, pointer any) uint64 {
	return active.hashValue(p, layoutOf(elemOf(pointer)), running.hash)
}

// watchedVariables is how many of a loop's variables can turn out to be counters.
// It is fixed so that a Loop needs no allocation. Any further ones are hashed.
const watchedVariables = 8

// A Loop is the state of one execution of a loop.
type Loop struct {
	turn  uint64
	entry uint64 // the thread's hash on entry

	// Brent's cycle detection ("An improved Monte Carlo factorization
	// algorithm", 1980). The state is compared with mark at each turn, and mark
	// moves up after span turns, with span doubling each time. So a cycle of any
	// length is found in constant space, within a few times its length.
	mark        loopMark
	since, span int

	// Counter detection. LastTurn is the signature of the previous turn alone,
	// and novel counts, by variable, the new values taken in identical turns.
	signature, lastTurn, epoch uint64
	nondeterminism             int
	values                     [watchedVariables]uint64
	novel                      [watchedVariables]int
}

// A loopMark is the state at a loop head.
type loopMark struct {
	thread, memory, version uint64
	nondeterminism, points  int
}

// Enter precedes the loop.
func (l *Loop) Enter() { l.turn = 0 }

// Turn is the number of turns begun so far: the hidden index of a range loop.
func (l *Loop) Turn() uint64 { return l.turn }

// Head begins a turn of the loop that site identifies. It returns true, so that
// it can stand in a condition.
//
// The invariant is that vars are all the unshared variables that a turn can
// change and a later turn can read. So the thread's state is its state on entry
// plus vars, and whatever it read in earlier turns can be dropped from its hash.
func (l *Loop) Head(site int, vars ...LoopVariable) bool {
	// A loop with no scheduling point still has to hand control back to the
	// driver. This is more turns than a scan of a lock's slots would take.
	const mostWithoutPoint = 4096
	m, t := active, running
	t.check()
	if len(m.lent) > 0 {
		m.flushLent(false)
	}
	m.work += workHead
	m.compute(time.Nanosecond)
	if l.turn == 0 {
		*l = Loop{entry: Mix(t.hash, uint64(site)), signature: t.signature}
	}
	t.hash = l.entry
	l.watch(vars)
	if l.turn > 0 && t.nondeterminism != l.nondeterminism {
		t.abstractedLoop = site
	}
	l.nondeterminism = t.nondeterminism
	l.turn++

	here := loopMark{t.hash, m.hash, m.version, t.nondeterminism, t.points}
	before := l.mark
	l.since++
	spinning := false
	switch {
	case here.version != before.version:
		l.mark, l.since, l.span = here, 0, 1
	case here.thread == before.thread && here.memory == before.memory:
		deterministic, paused := here.nondeterminism == before.nondeterminism, here.points != before.points
		if deterministic || paused { // otherwise it may be a delay loop with a counter
			t.spinningAt, t.deterministic, spinning = m.version, deterministic, true
		}
		if deterministic && !paused {
			t.heads = mostWithoutPoint
		}
		l.mark, l.since = here, 0
	case l.since >= l.span:
		l.mark, l.since, l.span = here, 0, 2*l.span
	}
	if m.tracer != nil {
		m.traceTurn(site, spinning)
	}
	t.heads++
	if t.heads > mostWithoutPoint || m.Unsupported != "" {
		t.pause()
	}
	return true
}

// watch hashes the loop's variables, and learns which of them are counters.
func (l *Loop) watch(vars []LoopVariable) {
	m, t := active, running
	turn, epoch := t.signature-l.signature, m.epoch(t)
	repeats := turn != 0 && turn == l.lastTurn && epoch == l.epoch && !m.settingUp
	l.signature, l.lastTurn, l.epoch = t.signature, turn, epoch
	for i, v := range vars {
		changed := true
		if i < watchedVariables {
			changed, l.values[i] = l.turn > 0 && v.hash != l.values[i], v.hash
		}
		if slices.Contains(m.Abstraction.CounterVariables, v.id) {
			if changed {
				m.Counted++
				m.abstracted(t)
			}
			t.absorb(bit(v.hash != 0))
			continue
		}
		t.absorb(v.hash)
		switch {
		case i >= watchedVariables:
		case !repeats:
			l.novel[i] = 0
		case changed:
			l.novel[i]++
			if m.isCount(l.novel[i]) {
				m.learn(&m.refinement.CounterVariables, v.id)
			}
		}
	}
}

// Tick begins a turn of a loop that touches nothing shared, such as a delay.
func Tick() {
	// As in Head. A delay of about a millisecond fits in one step.
	const mostWithoutPoint = 1 << 20
	m, t := active, running
	m.work += workTick
	m.delayed += workTick
	m.compute(time.Nanosecond)
	t.ticks++
	if t.ticks > mostWithoutPoint {
		m.abstracted(t)
		Note("loops without touching anything shared")
		t.pause()
	}
}

// TailCall precedes a function's last act, when that is to call itself.
func TailCall(site int) { running.recursing = site }

// TailHead begins a function that ends by calling itself, which is a loop whose
// variables are its parameters.
func TailHead(site int, params ...LoopVariable) {
	t := running
	l := t.tailLoops[site]
	if l == nil {
		l = new(Loop)
		if t.tailLoops == nil {
			t.tailLoops = map[int]*Loop{}
		}
		t.tailLoops[site] = l
	}
	if t.recursing != site {
		l.Enter()
	}
	t.recursing = 0
	active.work += workAlloc // the stack grows, so a budget must end the recursion sooner than a loop
	l.Head(site, params...)
}
