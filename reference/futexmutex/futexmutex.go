// Package futexmutex is a mutex whose waiters sleep on a futex.
package futexmutex

import (
	"sync/atomic"

	"lockgrade/skeletons/kit/futex"
)

// The states of a Mutex.
const (
	free      = iota
	held      // and nobody sleeps, unless a woken thread is about to say so again
	contended // held, and somebody may be asleep
)

// A Mutex is a blocking lock that makes no futex call unless there is
// contention. It promises no order among its waiters.
//
// A thread sleeps only while the state is contended, and whoever takes the
// state from contended to free wakes one sleeper. That sleeper cannot know
// whether it was the last, so it sets the state back to contended whether or
// not it gets the lock. The price is at worst one Wake that finds nobody.
type Mutex struct {
	state atomic.Uint32
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	if m.state.CompareAndSwap(free, held) {
		return
	}
	for m.state.Swap(contended) != free {
		// If the holder has left since the swap, Wait returns at once.
		futex.Wait(&m.state, contended)
	}
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	if m.state.Swap(free) == contended {
		futex.Wake(&m.state, 1)
	}
}
