// Package clh is the queue lock of Craig, Landin and Hagersten.
package clh

import (
	"runtime"
	"sync/atomic"
)

const lineSize = 64

// A Mutex is a first-come, first-served lock for n threads, in which each
// waiter spins on a cache line of its own.
//
// A thread joins the queue by swapping its node into tail, and watches the node
// that it displaced. There are n+1 nodes: one for each thread, and one that the
// last release left behind.
type Mutex struct {
	threads []thread
	_       [lineSize]byte // arrivals write tail; keep it away from the field above
	tail    atomic.Pointer[node]
}

type node struct {
	busy atomic.Bool // its thread holds the lock or waits for it
	_    [lineSize - 4]byte
}

// A thread is what Lock leaves for Unlock. Only its owner touches it.
type thread struct {
	mine, ahead *node
	_           [lineSize - 16]byte
}

// New returns an unlocked Mutex for threads 0 to n-1.
func New(n int) *Mutex {
	m := &Mutex{threads: make([]thread, n)}
	for id := range m.threads {
		m.threads[id].mine = new(node)
	}
	m.tail.Store(new(node))
	return m
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	t := &m.threads[id]
	t.mine.busy.Store(true)
	t.ahead = m.tail.Swap(t.mine)
	for t.ahead.busy.Load() {
		runtime.Gosched()
	}
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	t := &m.threads[id]
	t.mine.busy.Store(false)
	// The successor may not look at that node for a long time, so it must not
	// be marked busy again. Nobody is watching the predecessor's: take that one.
	t.mine = t.ahead
}
