// want: fairness
// One pass more than the bound.

package cohort

import (
	"runtime"
	"sync/atomic"
)

type ticket struct {
	next, now uint64
	_         [48]byte
}

func (t *ticket) acquire() {
	mine := atomic.AddUint64(&t.next, 1) - 1
	for atomic.LoadUint64(&t.now) != mine {
		runtime.Gosched()
	}
}

func (t *ticket) release() { atomic.AddUint64(&t.now, 1) }

func (t *ticket) alone() bool { return atomic.LoadUint64(&t.next)-atomic.LoadUint64(&t.now) == 1 }

type cluster struct {
	local     ticket
	inherited bool
	passes    int
}

type Mutex struct {
	global *ticket
	of     []*cluster // by thread
}

func New(n, perNode int) *Mutex {
	m := &Mutex{global: new(ticket)}
	var c *cluster
	for id := range n {
		if id%perNode == 0 {
			c = new(cluster)
		}
		m.of = append(m.of, c)
	}
	return m
}

func (m *Mutex) Lock(id int) {
	c := m.of[id]
	c.local.acquire()
	if !c.inherited {
		m.global.acquire()
	}
}

func (m *Mutex) Unlock(id int) {
	c := m.of[id]
	c.inherited = !c.local.alone() && c.passes < 65
	if c.inherited {
		c.passes++
	} else {
		c.passes = 0
		m.global.release()
	}
	c.local.release()
}
