// Package rwlock is a readers-writer lock that does not starve its writers.
package rwlock

import "sync"

// A Mutex can be held by any number of readers or by one writer. While a writer
// waits no reader enters, so a reader must not call RLock a second time.
//
// It is a monitor: mu guards the counts, and each kind of waiter has a
// condition of its own. Being woken only means that the condition was true a
// moment ago, so every wait is in a loop.
type Mutex struct {
	mu       sync.Mutex
	mayRead  sync.Cond // writers is zero
	mayWrite sync.Cond // nobody is inside

	readers int  // readers inside
	writers int  // writers inside or waiting
	writing bool // a writer is inside
}

// New returns an unlocked Mutex.
func New() *Mutex {
	m := &Mutex{}
	m.mayRead.L = &m.mu
	m.mayWrite.L = &m.mu
	return m
}

// RLock waits until the caller holds m for reading.
func (m *Mutex) RLock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for m.writers > 0 {
		m.mayRead.Wait()
	}
	m.readers++
}

// RUnlock undoes one RLock.
func (m *Mutex) RUnlock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.readers--
	if m.readers == 0 {
		m.mayWrite.Signal()
	}
}

// Lock waits until the caller holds m for writing.
func (m *Mutex) Lock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.writers++ // from here on the readers inside can only drain away
	for m.writing || m.readers > 0 {
		m.mayWrite.Wait()
	}
	m.writing = true
}

// Unlock undoes Lock.
func (m *Mutex) Unlock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.writing = false
	m.writers--
	if m.writers > 0 {
		m.mayWrite.Signal()
	} else {
		m.mayRead.Broadcast()
	}
}
