// want: progress
// The woken thread finds the lock still held, and goes back to sleep.

package futexmutex

import (
	"sync/atomic"

	"homework/kit/futex"
)

type mutex struct{ atomic.Uint32 }

func New() interface {
	Lock()
	Unlock()
} {
	return &mutex{}
}

func (m *mutex) Lock() {
	if m.CompareAndSwap(0, 1) {
		return
	}
again:
	if m.Load() == 2 || m.CompareAndSwap(1, 2) {
		futex.Wait(&m.Uint32, 2)
	}
	if !m.CompareAndSwap(0, 2) {
		goto again
	}
}

func (m *mutex) Unlock() {
	if m.Add(^uint32(0)) != 0 {
		futex.Wake(&m.Uint32, 1)
		m.Store(0)
	}
}
