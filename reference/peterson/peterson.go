// Package peterson is Peterson's lock for two threads.
package peterson

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a first-come, first-served lock for threads 0 and 1, made of loads
// and stores alone.
//
// A thread says that it wants the lock, and then offers to wait. If both want
// it, the one that offered last does the waiting. The order of the two stores
// is the whole algorithm: a thread that has offered is already visible, so its
// rival cannot slip in on a lowered flag and leave it a stale offer.
type Mutex struct {
	wants  [2]atomic.Bool
	victim atomic.Int32 // the thread that last offered to wait
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	m.wants[id].Store(true)
	m.victim.Store(int32(id))
	for m.wants[1-id].Load() && m.victim.Load() == int32(id) {
		runtime.Gosched()
	}
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	m.wants[id].Store(false)
}
