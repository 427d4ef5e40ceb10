// want: progress
// Only after 40 tries does it sleep, and its swaps of 1 erase the mark of those who already do.

package futexmutex

import (
	"sync/atomic"

	"homework/kit/futex"
)

const spins = 40

type Mutex struct{ state atomic.Uint32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for range spins {
		if m.state.Swap(1) == 0 {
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
