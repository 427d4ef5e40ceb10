// want: progress
// The longest sleeper need not hold the next ticket.

package futexmutex

import (
	"sync/atomic"

	"homework/kit/futex"
)

type Mutex struct{ next, serving atomic.Uint32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	ticket := m.next.Add(1) - 1
	for now := m.serving.Load(); now != ticket; now = m.serving.Load() {
		futex.Wait(&m.serving, now)
	}
}

func (m *Mutex) Unlock() {
	if m.serving.Add(1) != m.next.Load() {
		futex.Wake(&m.serving, 1)
	}
}
