// Package bakery is Lamport's bakery lock.
package bakery

import (
	"runtime"
	"sync/atomic"
)

// A Mutex is a first-come, first-served lock for n threads, made of loads and
// stores alone.
//
// A thread takes a number above every number that it can see, and waits for all
// who hold lower ones. Taking a number is many steps, which has two effects. Two
// threads can take the same number, so ids break ties. And a thread that shows
// no number may be about to show a low one, so nobody judges a thread while it
// is choosing.
type Mutex struct {
	choosing []atomic.Bool
	// Zero means not interested. Numbers grow for as long as the lock is never
	// idle, and 64 bits last for centuries.
	number []atomic.Uint64
}

// New returns an unlocked Mutex for threads 0 to n-1.
func New(n int) *Mutex {
	return &Mutex{choosing: make([]atomic.Bool, n), number: make([]atomic.Uint64, n)}
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	mine := m.takeNumber(id)
	for other := range m.number {
		if other == id {
			continue
		}
		for m.choosing[other].Load() {
			runtime.Gosched()
		}
		for m.isAhead(other, id, mine) {
			runtime.Gosched()
		}
	}
}

// takeNumber is the doorway. It never waits, and whoever starts it after it has
// returned gets a higher number.
func (m *Mutex) takeNumber(id int) uint64 {
	m.choosing[id].Store(true)
	var highest uint64
	for other := range m.number {
		highest = max(highest, m.number[other].Load())
	}
	m.number[id].Store(highest + 1)
	m.choosing[id].Store(false)
	return highest + 1
}

// isAhead reports whether other goes before thread id, whose number is mine.
func (m *Mutex) isAhead(other, id int, mine uint64) bool {
	theirs := m.number[other].Load()
	return theirs != 0 && (theirs < mine || theirs == mine && other < id)
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	m.number[id].Store(0)
}
