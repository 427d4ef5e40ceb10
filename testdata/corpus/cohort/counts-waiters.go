// want: efficient
// Test-and-set on each node, with a count of its waiters, under a ticket lock.

package cohort

import (
	"runtime"
	"sync/atomic"
)

type node struct {
	held    atomic.Bool
	waiters atomic.Int32
	batch   int
	_       [112]byte
}

type Mutex struct {
	perNode       int
	nodes         []node
	_             [64]byte
	next, serving atomic.Int64
}

func New(n, perNode int) *Mutex { return &Mutex{perNode: perNode, nodes: make([]node, n/perNode+1)} }

func (m *Mutex) Lock(id int) {
	home := &m.nodes[id/m.perNode]
	home.waiters.Add(1)
	for home.held.Load() || home.held.Swap(true) {
		runtime.Gosched()
	}
	home.waiters.Add(-1)
	if home.batch == 0 {
		for ticket := m.next.Add(1); m.serving.Load() != ticket-1; {
			runtime.Gosched()
		}
	}
}

func (m *Mutex) Unlock(id int) {
	home := &m.nodes[id/m.perNode]
	if home.batch++; home.batch > 20 || home.waiters.Load() == 0 {
		home.batch = 0
		m.serving.Add(1)
	}
	home.held.Store(false)
}
