// want: progress
// A fast thread is counted again before a slow one has seen the zero.

package barrier

import "sync"

type Barrier struct {
	cond    *sync.Cond
	n, here int
}

func New(n int) *Barrier { return &Barrier{cond: sync.NewCond(new(sync.Mutex)), n: n} }

func (b *Barrier) Wait(int) {
	b.cond.L.Lock()
	defer b.cond.L.Unlock()
	if b.here++; b.here == b.n {
		b.here = 0
		b.cond.Broadcast()
	}
	for b.here != 0 {
		b.cond.Wait()
	}
}
