// want: progress
// It sleeps on whatever it last read, which may be "free".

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
		futex.Wait(&m.Uint32, m.Load())
	}
	if !m.CompareAndSwap(0, 2) {
		goto again
	}
}

func (m *mutex) Unlock() {
	if m.Add(^uint32(0)) != 0 {
		m.Store(0)
		futex.Wake(&m.Uint32, 1)
	}
}
