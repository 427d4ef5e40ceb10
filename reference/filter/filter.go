// Package filter is the filter lock, Peterson's lock for any number of threads.
package filter

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a starvation-free lock for n threads, made of loads and stores alone.
//
// Between a thread and the lock lie levels 1 to n-1, each a round of Peterson's
// lock against everybody else. Of the threads that compete for a level, the last
// to arrive stays behind. So at most n-L threads are past level L, and at most
// one is past the last. A waiter can be overtaken any number of times, but the
// next arrival at its level frees it for good.
type Mutex struct {
	level  []atomic.Int32 // by thread: the level it is trying to pass, or 0
	victim []atomic.Int32 // by level: the thread that arrived last
}

// New returns an unlocked Mutex for threads 0 to n-1.
func New(n int) *Mutex {
	return &Mutex{level: make([]atomic.Int32, n), victim: make([]atomic.Int32, n)}
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	for level := 1; level < len(m.level); level++ {
		m.level[id].Store(int32(level))
		m.victim[level].Store(int32(id))
		for m.victim[level].Load() == int32(id) && m.hasRival(id, level) {
			runtime.Gosched()
		}
	}
}

// hasRival reports whether a thread other than id is at level or beyond it.
func (m *Mutex) hasRival(id, level int) bool {
	for other := range m.level {
		if other != id && m.level[other].Load() >= int32(level) {
			return true
		}
	}
	return false
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	m.level[id].Store(0)
}
