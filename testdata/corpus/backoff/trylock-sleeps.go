// want: contract
// The pause is in TryLock.

package backoff

import (
	"sync/atomic"
	"time"
)

type Mutex struct{ held atomic.Bool }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for !m.TryLock() {
	}
}

func (m *Mutex) TryLock() bool {
	if m.held.Swap(true) {
		time.Sleep(time.Millisecond)
		return false
	}
	return true
}

func (m *Mutex) Unlock() { m.held.Store(false) }
