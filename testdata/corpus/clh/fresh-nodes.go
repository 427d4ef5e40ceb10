// want: correct
// A new node for each entry, and the holder's kept in the lock.

package clh

import (
	"runtime"
	"sync/atomic"
)

type node struct{ released atomic.Bool }

type Mutex struct {
	tail   atomic.Pointer[node]
	holder *node
}

func New(int) *Mutex { return &Mutex{} }

func (m *Mutex) Lock(int) {
	mine := new(node)
	for ahead := m.tail.Swap(mine); ahead != nil && !ahead.released.Load(); {
		runtime.Gosched()
	}
	m.holder = mine
}

func (m *Mutex) Unlock(int) { m.holder.released.Store(true) }
