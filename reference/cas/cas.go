// Package cas is the spin lock built on compare-and-swap.
package cas

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a spin lock that promises no order among its waiters.
//
// Only the contender that finds the lock free writes to it. That makes waiting
// no cheaper than with a swap: a processor takes the cache line for itself
// before it knows how the comparison will go.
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
	return m.held.CompareAndSwap(false, true)
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	m.held.Store(false)
}
