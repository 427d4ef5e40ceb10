// Package timedrw is a readers-writer lock whose waits can be cancelled.
package timedrw

import (
	"context"
	"slices"
	"sync"
)

// A Mutex can be held by any number of readers or by one writer. Waiting
// writers go before waiting readers, and a cancelled wait leaves no trace.
//
// Nobody takes the lock. Threads join a queue, and admit hands the lock to
// whoever is due, on their behalf. Every change of state ends with admit, so
// whenever mu is free, nobody in a queue could be inside.
type Mutex struct {
	mu      sync.Mutex
	readers int  // readers inside
	writing bool // a writer is inside

	waitingReaders, waitingWriters queue
}

// A queue has a channel for each waiter, which is closed once it holds the lock.
type queue []chan struct{}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// RLock waits until the caller holds m for reading, or returns ctx.Err().
func (m *Mutex) RLock(ctx context.Context) error { return m.wait(ctx, &m.waitingReaders) }

// Lock waits until the caller holds m for writing, or returns ctx.Err().
func (m *Mutex) Lock(ctx context.Context) error { return m.wait(ctx, &m.waitingWriters) }

// RUnlock undoes one RLock that returned nil.
func (m *Mutex) RUnlock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.readers--
	m.admit()
}

// Unlock undoes a Lock that returned nil.
func (m *Mutex) Unlock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.writing = false
	m.admit()
}

// Waiters returns how many threads wait for m. Those that hold it do not count.
func (m *Mutex) Waiters() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.waitingReaders) + len(m.waitingWriters)
}

// wait joins q and stays until it is admitted or ctx ends.
func (m *Mutex) wait(ctx context.Context, q *queue) error {
	admitted := make(chan struct{})
	m.mu.Lock()
	*q = append(*q, admitted)
	m.admit()
	m.mu.Unlock()

	select {
	case <-admitted:
		return nil
	case <-ctx.Done():
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	place := slices.Index(*q, admitted)
	if place < 0 {
		// A release raced the cancellation and won. The caller holds the lock,
		// and an error now would leave it held for ever.
		return nil
	}
	*q = slices.Delete(*q, place, place+1)
	m.admit() // this may have been the writer that held the readers back
	return ctx.Err()
}

// admit hands the lock to the first waiting writer or, if there is none, to all
// the waiting readers, as far as those inside allow. m.mu must be held.
func (m *Mutex) admit() {
	switch {
	case m.writing:
	case len(m.waitingWriters) == 0:
		m.readers += len(m.waitingReaders)
		for _, admitted := range m.waitingReaders {
			close(admitted)
		}
		m.waitingReaders = nil
	case m.readers == 0:
		m.writing = true
		close(m.waitingWriters[0])
		m.waitingWriters = m.waitingWriters[1:]
	}
}
