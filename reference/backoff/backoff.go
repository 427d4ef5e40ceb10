// Package backoff is the test-and-test-and-set lock with exponential backoff.
package backoff

import (
	"math/rand/v2"
	"sync/atomic"
	"time"
)

// The bounds of a pause. The upper one is how long a free lock can go unnoticed.
const (
	minPause = time.Microsecond
	maxPause = time.Millisecond
)

// A Mutex is a lock whose waiters look at it less often the longer they wait.
// It promises no order among them, and in fact favours the newest.
//
// Each failure is evidence of a long hold or a crowd, so it doubles the pause.
// Part of the pause is random, so that threads which collided once do not wake
// together and collide again.
type Mutex struct {
	held atomic.Bool
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	for pause := minPause; !m.TryLock(); pause = min(2*pause, maxPause) {
		time.Sleep(pause/2 + rand.N(pause/2))
	}
}

// TryLock takes m if it is free, and reports whether it did. It never waits.
func (m *Mutex) TryLock() bool {
	return !m.held.Load() && !m.held.Swap(true)
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	m.held.Store(false)
}
