// Package exchange is the test-and-set lock, built on an atomic swap.
package exchange

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a spin lock that promises no order among its waiters.
//
// Every contender writes true, and the one that displaced a false has the lock.
// The losers wrote true over true, which changes nothing but still takes the
// cache line from everybody else, the holder included.
type Mutex struct {
	held atomic.Bool
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	for m.held.Swap(true) {
		runtime.Gosched()
	}
}

// TryLock takes m if it is free, and reports whether it did. It never waits.
func (m *Mutex) TryLock() bool {
	return !m.held.Swap(true)
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	m.held.Store(false)
}
