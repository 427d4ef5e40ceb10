// want: efficient
// It spins for two microseconds by the clock, and then sleeps.

package futexmutex

import (
	"sync/atomic"
	"time"

	"homework/kit/futex"
)

type Mutex struct{ state atomic.Uint32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	if m.state.CompareAndSwap(0, 1) {
		return
	}
	for start := time.Now(); time.Since(start) < 2*time.Microsecond; {
		if m.state.Load() == 0 && m.state.CompareAndSwap(0, 1) {
			return
		}
	}
	for m.state.Swap(2) != 0 {
		futex.Wait(&m.state, 2)
	}
}

func (m *Mutex) Unlock() {
	if m.state.Swap(0) == 2 {
		futex.Wake(&m.state, 1)
	}
}
