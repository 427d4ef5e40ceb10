// Package ttas is the test-and-test-and-set lock.
package ttas

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a spin lock whose waiters cause no traffic while it stays held.
// It promises no order among them.
//
// Waiters only read, so each spins on a shared copy of the line in its own
// cache. The bill comes at the release: every copy is invalidated, every waiter
// sees a free lock, and all of them swap although only one can win.
type Mutex struct {
	held atomic.Bool
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	for !m.TryLock() {
		runtime.Gosched()
	}
}

// TryLock takes m if it is free, and reports whether it did. It never waits.
func (m *Mutex) TryLock() bool {
	// The load is only a hint. The swap decides.
	return !m.held.Load() && !m.held.Swap(true)
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	m.held.Store(false)
}
