// want: race
// All the waiters keep their pause in one ordinary field.

package backoff

import (
	"sync/atomic"
	"time"
)

type Mutex struct {
	held  atomic.Bool
	pause time.Duration
}

func New() *Mutex { return &Mutex{pause: time.Microsecond} }

func (m *Mutex) Lock() {
	for !m.TryLock() {
		time.Sleep(m.pause)
		m.pause = min(2*m.pause, time.Millisecond)
	}
	m.pause = time.Microsecond
}

func (m *Mutex) TryLock() bool { return m.held.CompareAndSwap(false, true) }

func (m *Mutex) Unlock() { m.held.Store(false) }
