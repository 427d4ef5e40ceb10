package sim

import (
	"fmt"
	"unsafe"
)

// atomicCell returns the cell at p. T must have exactly one leaf.
func atomicCell[T any](p *T) *cell {
	MustExist(p)
	return scalarCell(unsafe.Pointer(p), unsafe.Sizeof(*p), (*T)(nil))
}

func scalarCell(p unsafe.Pointer, size uintptr, pointer any) *cell {
	running.check()
	if c := active.find(uintptr(p)); c != nil && c.leaf.size == size {
		return c
	}
	return active.cellAt(p, &layoutOf(elemOf(pointer)).leaves[0])
}

func (m *Machine) atomicRead(c *cell) {
	if !running.inOwnAtomic {
		running.acquireFrom(&c.history)
		for _, other := range c.overlaps {
			running.acquireFrom(&other.history)
		}
	}
	running.inOwnAtomic = false
	m.checkRace(c, AtomicRead, conflicts[AtomicRead])
	m.read(c)
}

func (m *Machine) atomicWrite(c *cell) {
	m.checkRace(c, AtomicWrite, conflicts[AtomicWrite])
	running.release(&c.released)
	c.notePublication()
	m.refresh(c)
}

// beforeUpdate is the scheduling point and the read of a read-modify-write.
func (m *Machine) beforeUpdate(c *cell, method string) {
	running.point(c.name + opRMW)
	m.drain()
	m.UsedRMW = true
	m.updating = method
	m.touch(c, AtomicUpdate)
	m.updating = ""
	m.atomicRead(c)
}

// Load is an atomic load.
func Load[T any](p *T) T {
	m, c := active, atomicCell(p)
	running.point(c.name + opLoad)
	m.touch(c, AtomicRead)
	m.atomicRead(c)
	if m.Tracing() {
		m.trace(m.nameOf(c)+" is "+show(*p), Ordinary)
	}
	return *p
}

// Store is an atomic store.
func Store[T any](p *T, v T) {
	m, c := active, atomicCell(p)
	running.point(c.name + opStore)
	m.touch(c, AtomicWrite)
	*p = v
	m.atomicWrite(c)
	if m.Tracing() {
		m.trace(m.nameOf(c)+" = "+show(v), Ordinary)
	}
}

// Swap is an atomic swap.
func Swap[T any](p *T, v T) T {
	m, c := active, atomicCell(p)
	m.beforeUpdate(c, "Swap")
	old := *p
	*p = v
	m.atomicWrite(c)
	if m.Tracing() {
		m.trace(fmt.Sprintf("%s.Swap(%s) returns %s", m.nameOf(c), show(v), show(old)), Ordinary)
	}
	return old
}

// CompareAndSwap is an atomic compare-and-swap.
func CompareAndSwap[T comparable](p *T, old, v T) bool {
	m, c := active, atomicCell(p)
	m.beforeUpdate(c, "CompareAndSwap")
	swapped := *p == old
	if swapped {
		*p = v
		m.atomicWrite(c)
	}
	if m.Tracing() {
		outcome := "succeeds"
		if !swapped {
			outcome = "fails: it is " + show(*p)
		}
		m.trace(fmt.Sprintf("%s.CompareAndSwap(%s, %s) %s", m.nameOf(c), show(old), show(v), outcome), Ordinary)
	}
	return swapped
}

// Update atomically replaces *p with f(*p, operand), and returns the old value.
func Update[T any](p *T, method string, operand T, f func(T, T) T) T {
	m, c := active, atomicCell(p)
	m.beforeUpdate(c, method)
	old := *p
	*p = f(old, operand)
	m.atomicWrite(c)
	if m.Tracing() {
		m.trace(fmt.Sprintf("%s.%s(%s) makes it %s", m.nameOf(c), method, show(operand), show(*p)), Ordinary)
	}
	return old
}

// A Word is the state of a primitive that a shim builds. Its methods say
// nothing in traces, and only Begin and AwaitZero are scheduling points.
type Word[T any] struct {
	p *T
	c *cell
}

// WordAt returns the word at p, which must be a scalar.
func WordAt[T any](p *T) Word[T] { return Word[T]{p, atomicCell(p)} }

// Begin is the scheduling point before an operation on the word.
func (w Word[T]) Begin() Word[T] {
	running.point(w.c.name + opShim)
	active.UsedRMW = true
	return w
}

// Claim is Begin for the first act of a thread, whose step has only just begun.
// No other thread can move in between.
func (w Word[T]) Claim() Word[T] {
	running.observe(w.c.name + opShim)
	running.stepEmpty = false
	return w
}

// AwaitZero blocks until *p is zero. Threads that wait like this are not
// queued: any of them, or a newcomer, may go first.
func AwaitZero(p *int32) Word[int32] {
	w := WordAt(p)
	running.untilZero = p
	w.Begin()
	running.untilZero = nil
	return w
}

// BeginUnlock precedes the release of a mutex. A release commutes with every
// step that another thread could take just before it, except TryLock, so it is
// a scheduling point only in a program that calls TryLock (Lipton, "Reduction:
// a method of proving properties of parallel programs", 1975).
func (w Word[T]) BeginUnlock() Word[T] {
	running.stepEmpty = false
	if active.Abstraction.TryLock {
		return w.Begin()
	}
	return w
}

// Get reads the word, and is ordered after the calls of Set so far.
func (w Word[T]) Get() T {
	active.touch(w.c, AtomicRead)
	active.atomicRead(w.c)
	return *w.p
}

// GetUnseen is Get for a value that does not reach the program, and so stays out
// of the thread's hash.
func (w Word[T]) GetUnseen() T {
	defer func(hash uint64) { running.hash = hash }(running.hash)
	return w.Get()
}

// Touch is an update of state that the shim keeps beside the word. It orders nothing.
func (w Word[T]) Touch() {
	active.opaque = true
	active.touch(w.c, AtomicUpdate)
}

// Set writes the word.
func (w Word[T]) Set(v T) {
	active.touch(w.c, AtomicUpdate)
	*w.p = v
	active.atomicWrite(w.c)
}

// Waiters returns the queue of threads that sleep on the word.
func (w Word[T]) Waiters() *WaitQueue { return &w.c.waiters }

// Say adds a row to the trace. The format's first verb takes the word's name.
func (w Word[T]) Say(weight Weight, format string, args ...uint64) {
	if m := active; m.Tracing() {
		all := []any{m.nameOf(w.c)}
		for _, arg := range args {
			all = append(all, arg)
		}
		m.trace(fmt.Sprintf(format, all...), weight)
	}
}
