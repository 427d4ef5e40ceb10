// want: progress
// A woken thread spins again, and takes the lock as if nobody else slept.

package futexmutex

import (
	"sync/atomic"

	"homework/kit/futex"
)

type Mutex struct{ state atomic.Uint32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for {
		for i := 0; i < 200; i++ {
			if m.state.CompareAndSwap(0, 1) {
				return
			}
		}
		if m.state.Swap(2) == 0 {
			return
		}
		futex.Wait(&m.state, 2)
	}
}

func (m *Mutex) Unlock() {
	if m.state.Swap(0) == 2 {
		futex.Wake(&m.state, 1)
	}
}
