// want: correct
// Everybody takes a ticket, and readers with neighbouring tickets share.

package rwlock

import (
	"runtime"
	"sync/atomic"
)

type Mutex struct{ next, mayRead, mayWrite atomic.Uint64 }

func New() *Mutex { return &Mutex{} }

func await(turn *atomic.Uint64, ticket uint64) {
	for turn.Load() != ticket {
		runtime.Gosched()
	}
}

func (m *Mutex) RLock() {
	await(&m.mayRead, m.next.Add(1)-1)
	m.mayRead.Add(1)
}

func (m *Mutex) RUnlock() { m.mayWrite.Add(1) }

func (m *Mutex) Lock() { await(&m.mayWrite, m.next.Add(1)-1) }

func (m *Mutex) Unlock() {
	m.mayRead.Add(1)
	m.mayWrite.Add(1)
}
