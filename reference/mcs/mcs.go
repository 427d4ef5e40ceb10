// Package mcs is the queue lock of Mellor-Crummey and Scott.
package mcs

import (
	"runtime"
	"sync/atomic"
)

const lineSize = 64

// A Mutex is a first-come, first-served lock for n threads, in which each
// waiter spins on its own node.
//
// The holder and the waiters form a linked list that ends at tail. Joining
// takes two steps: the swap that fixes a thread's place, and the store that
// tells its predecessor. Between them the list is broken, and Unlock has to
// tell that state from an empty queue.
type Mutex struct {
	nodes []node
	_     [lineSize]byte       // arrivals write tail; keep it away from the field above
	tail  atomic.Pointer[node] // nil when the lock is free
}

type node struct {
	next    atomic.Pointer[node]
	waiting atomic.Bool
	_       [lineSize - 12]byte
}

// New returns an unlocked Mutex for threads 0 to n-1.
func New(n int) *Mutex { return &Mutex{nodes: make([]node, n)} }

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	me := &m.nodes[id]
	me.next.Store(nil)
	ahead := m.tail.Swap(me)
	if ahead == nil {
		return
	}
	// Mark, then link. The predecessor may clear the mark as soon as it can
	// reach this node, and it does so only once.
	me.waiting.Store(true)
	ahead.next.Store(me)
	for me.waiting.Load() {
		runtime.Gosched()
	}
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	me := &m.nodes[id]
	if me.next.Load() == nil {
		if m.tail.CompareAndSwap(me, nil) {
			return
		}
		// Somebody has swapped and not yet linked.
		for me.next.Load() == nil {
			runtime.Gosched()
		}
	}
	me.next.Load().waiting.Store(false)
}
