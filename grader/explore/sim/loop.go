package sim

import (
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// spinState is what a thread's loops have noticed.
type spinState struct {
	// signature is the sum of the thread's accesses, without their values.
	signature uint64
	points    int
	changes   uint64 // steps of the thread's that changed shared state
	calls     uint64
	// wobble counts drift and choices, after which a repeated state need not
	// repeat again.
	wobble       int
	heads, ticks int // since the last scheduling point

	stuckAt uint64 // the version at which the thread went round unchanged
	certain bool
	// driftSite is the last loop in this call that turned with drift, or 0.
	driftSite int

	recursing int
	tailLoops map[int]*Loop
}

func (t *Thread) forgetSpin() {
	t.stuckAt, t.driftSite = 0, 0
	t.calls++
}

// Spinning reports whether the thread has gone round a loop and come back to
// the same state, and shared state has not changed since.
func (t *Thread) Spinning() bool { return t.stuckAt == active.version }

// Stuck reports whether the thread is spinning on nothing but shared state, so
// that only another thread can get it out.
func (t *Thread) Stuck() bool { return t.certain && t.Spinning() }

// Points counts the steps that the thread has taken.
func (t *Thread) Points() int { return t.points }

// DriftSite identifies a loop that the thread might leave on its own if it ran
// for long enough, or is 0.
func (t *Thread) DriftSite() int { return t.driftSite }

func (m *Machine) drifted(t *Thread) {
	m.drift++
	t.wobble++
}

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
	kind := elemOf(pointer).Kind()
	return reflect.Bool <= kind && kind <= reflect.Uint64
}

func hashLocal(p unsafe.Pointer, pointer any) uint64 {
	return active.hashValue(p, layoutOf(elemOf(pointer)), running.hash)
}

const watchedVariables = 8

// A Loop is the state of one execution of a loop.
type Loop struct {
	turn  uint64
	entry uint64 // the thread's hash on entry

	// For Brent's cycle detection.
	mark        loopMark
	since, span int

	// For noticing counters.
	signature, lastTurn, epoch uint64
	wobble                     int
	values                     [watchedVariables]uint64
	novel                      [watchedVariables]int
}

type loopMark struct {
	thread, memory, version uint64
	wobble, points          int
}

// Enter precedes the loop.
func (l *Loop) Enter() { l.turn = 0 }

// Turn is the number of turns begun so far: the hidden index of a range loop.
func (l *Loop) Turn() uint64 { return l.turn }

// Head begins a turn of the loop that site identifies. The thread's state is
// now that on entry plus vars, whatever it read in between. Head returns true,
// so that it can stand in a condition.
func (l *Loop) Head(site int, vars ...LoopVariable) bool {
	const mostWithoutPoint = 4096
	m, t := active, running
	t.check()
	m.flush()
	m.work += workHead
	m.Now += time.Nanosecond
	if l.turn == 0 {
		*l = Loop{entry: Mix(t.hash, uint64(site)), signature: t.signature}
	}
	t.hash = l.entry
	l.watch(vars)
	if l.turn > 0 && t.wobble != l.wobble {
		t.driftSite = site
	}
	l.wobble = t.wobble
	l.turn++

	here := loopMark{t.hash, m.hash, m.version, t.wobble, t.points}
	before := l.mark
	l.since++
	switch {
	case here.version != before.version:
		l.mark, l.since, l.span = here, 0, 1
	case here.thread == before.thread && here.memory == before.memory:
		certain, paused := here.wobble == before.wobble, here.points != before.points
		if certain || paused { // otherwise it may be a delay
			t.stuckAt, t.certain = m.version, certain
		}
		if certain && !paused {
			t.heads = mostWithoutPoint
		}
		l.mark, l.since = here, 0
	case l.since >= l.span:
		l.mark, l.since, l.span = here, 0, 2*l.span
	}
	if t.heads++; t.heads > mostWithoutPoint || m.Unsupported != "" {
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
		if slices.Contains(m.Lore.Counters, v.id) {
			if changed {
				m.Counted++
				m.drifted(t)
			}
			t.observe(bit(v.hash != 0))
			continue
		}
		t.observe(v.hash)
		switch {
		case i >= watchedVariables:
		case !repeats:
			l.novel[i] = 0
		case changed:
			if l.novel[i]++; l.novel[i] > m.counterThreshold() {
				m.learn(&m.lesson.Counters, v.id)
			}
		}
	}
}

// Tick begins a turn of a loop that touches nothing shared, such as a delay.
func Tick() {
	const mostWithoutPoint = 1 << 20
	m, t := active, running
	m.work += workTick
	m.delayed += workTick
	m.Now += time.Nanosecond
	if t.ticks++; t.ticks > mostWithoutPoint {
		m.drifted(t)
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
		if l = new(Loop); t.tailLoops == nil {
			t.tailLoops = map[int]*Loop{}
		}
		t.tailLoops[site] = l
	}
	if t.recursing != site {
		l.Enter()
	}
	t.recursing = 0
	active.work += workStep * 4 // the stack grows
	l.Head(site, params...)
}
