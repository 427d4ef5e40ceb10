// want: exclusion|progress|fairness
// The ticket wraps at 256, which skips slots unless n divides it.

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
	next  atomic.Uint32
}

func New(n int) *Mutex {
	m := &Mutex{slots: make([]slot, n), mine: make([]int, n)}
	m.slots[0].open.Store(true)
	return m
}

func (m *Mutex) Lock(id int) {
	m.mine[id] = int(uint8(m.next.Add(1)-1)) % len(m.slots)
	for !m.slots[m.mine[id]].open.Load() {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock(id int) {
	m.slots[m.mine[id]].open.Store(false)
	m.slots[(m.mine[id]+1)%len(m.slots)].open.Store(true)
}
