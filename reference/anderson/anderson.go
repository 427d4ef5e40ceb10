// Package anderson is Anderson's array lock.
package anderson

import (
	"runtime"
	"sync/atomic"
)

const lineSize = 64

// A Mutex is a first-come, first-served lock for n threads, in which each
// waiter spins on a cache line of its own.
//
// It is a ticket lock whose "now serving" sign is spread over a ring of n
// slots. At most one slot is open, and the thread whose ticket names that slot
// holds the lock. No thread has two tickets, so no two waiters share a slot.
type Mutex struct {
	slots   []slot
	threads []thread
	_       [lineSize]byte // arrivals write next; keep it away from the fields above
	// With 32 bits, wrapping round would skip slots unless n divided 1<<32.
	next atomic.Uint64
}

type slot struct {
	open atomic.Bool
	_    [lineSize - 4]byte
}

// A thread is what Lock leaves for Unlock. Only its owner touches it.
type thread struct {
	slot uint64
	_    [lineSize - 8]byte
}

// New returns an unlocked Mutex for threads 0 to n-1.
func New(n int) *Mutex {
	m := &Mutex{slots: make([]slot, n), threads: make([]thread, n)}
	m.slots[0].open.Store(true)
	return m
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	mine := (m.next.Add(1) - 1) % uint64(len(m.slots))
	m.threads[id].slot = mine
	for !m.slots[mine].open.Load() {
		runtime.Gosched()
	}
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	mine := m.threads[id].slot
	// Close first. Once the next slot is open, the others can go right round
	// the ring and reach this one again.
	m.slots[mine].open.Store(false)
	m.slots[(mine+1)%uint64(len(m.slots))].open.Store(true)
}
