// want: correct
// A thread closes its slot as it enters.

package anderson

import (
	"runtime"
	"sync/atomic"
)

type slot struct {
	open atomic.Bool
	_    [124]byte
}

type Mutex struct {
	slots []slot
	mine  []int
	next  atomic.Uint64
}

func New(n int) *Mutex {
	m := &Mutex{slots: make([]slot, n), mine: make([]int, n)}
	m.slots[0].open.Store(true)
	return m
}

func (m *Mutex) Lock(id int) {
	m.mine[id] = int((m.next.Add(1) - 1) % uint64(len(m.slots)))
	for !m.slots[m.mine[id]].open.Load() {
		runtime.Gosched()
	}
	m.slots[m.mine[id]].open.Store(false)
}

func (m *Mutex) Unlock(id int) {
	m.slots[(m.mine[id]+1)%len(m.slots)].open.Store(true)
}
