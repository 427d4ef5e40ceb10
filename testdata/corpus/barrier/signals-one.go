// want: progress
// The last thread wakes one sleeper, which is enough only for two threads.

package barrier

import "sync"

type Barrier struct {
	cond                *sync.Cond
	n, here, generation int
}

func New(n int) *Barrier { return &Barrier{cond: sync.NewCond(new(sync.Mutex)), n: n} }

func (b *Barrier) Wait(int) {
	b.cond.L.Lock()
	defer b.cond.L.Unlock()
	mine := b.generation
	if b.here++; b.here == b.n {
		b.here = 0
		b.generation++
		b.cond.Signal()
	}
	for b.generation == mine {
		b.cond.Wait()
	}
}
