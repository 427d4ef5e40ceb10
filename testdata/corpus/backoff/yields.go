// want: correct
// It backs off by yielding more and more times.

package backoff

import (
	"runtime"
	"sync/atomic"
)

type Mutex struct{ held atomic.Int32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for yields := 1; !m.TryLock(); yields = min(2*yields, 1024) {
		for range yields {
			runtime.Gosched()
		}
	}
}

func (m *Mutex) TryLock() bool { return m.held.CompareAndSwap(0, 1) }

func (m *Mutex) Unlock() { m.held.Store(0) }
