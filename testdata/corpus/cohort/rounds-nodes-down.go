// want: contract
// It has no room for a last node that is not full.

package cohort

import (
	"runtime"
	"sync/atomic"
)

const (
	limit   = 16
	waiting = -1
)

type qnode struct {
	next   atomic.Pointer[qnode]
	passes atomic.Int64 // waiting, or the passes so far; at 0 the global lock is not held
	_      [112]byte
}

type tail struct {
	atomic.Pointer[qnode]
	_ [120]byte
}

type Mutex struct {
	qnodes        []qnode
	tails         []tail
	perNode       int
	_             [128]byte
	next, serving atomic.Uint32
}

func New(n, perNode int) *Mutex {
	return &Mutex{qnodes: make([]qnode, n), tails: make([]tail, n/perNode), perNode: perNode}
}

func spin(until func() bool) {
	for !until() {
		runtime.Gosched()
	}
}

func (m *Mutex) Lock(id int) {
	me := &m.qnodes[id]
	me.next.Store(nil)
	me.passes.Store(waiting)
	if ahead := m.tails[id/m.perNode].Swap(me); ahead == nil {
		me.passes.Store(0)
	} else {
		ahead.next.Store(me)
		spin(func() bool { return me.passes.Load() != waiting })
	}
	if me.passes.Load() == 0 {
		ticket := m.next.Add(1) - 1
		spin(func() bool { return m.serving.Load() == ticket })
	}
}

func (m *Mutex) Unlock(id int) {
	me := &m.qnodes[id]
	if next, passes := me.next.Load(), me.passes.Load(); next != nil && passes < limit {
		next.passes.Store(passes + 1)
		return
	}
	m.serving.Add(1)
	if !m.tails[id/m.perNode].CompareAndSwap(me, nil) {
		spin(func() bool { return me.next.Load() != nil })
		me.next.Load().passes.Store(0)
	}
}
