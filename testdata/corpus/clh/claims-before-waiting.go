// want: progress|race
// A waiter overwrites the holder's node.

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
	m.holder = mine
	for ahead := m.tail.Swap(mine); ahead != nil && !ahead.released.Load(); {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock(int) { m.holder.released.Store(true) }
