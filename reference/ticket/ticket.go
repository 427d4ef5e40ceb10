// Package ticket is the ticket lock.
package ticket

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a first-come, first-served spin lock.
//
// The tickets from serving up to but not including next belong to the holder
// and the waiters, in order, so the lock is free when the two are equal. They
// are only ever compared for equality, so wrapping round does no harm. All the
// waiters watch one word: each release costs a cache miss for every one of them.
type Mutex struct {
	next    atomic.Uint64 // the ticket that the next arrival takes
	serving atomic.Uint64 // the ticket that may hold the lock
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	mine := m.next.Add(1) - 1
	for m.serving.Load() != mine {
		runtime.Gosched()
	}
}

// TryLock takes m if nobody holds it or waits for it, and reports whether it
// did. It never waits.
func (m *Mutex) TryLock() bool {
	// A ticket cannot be handed back, so take one only if it is being served.
	serving := m.serving.Load()
	return m.next.CompareAndSwap(serving, serving+1)
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	m.serving.Add(1)
}
