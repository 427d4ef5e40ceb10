// want: correct
// Arrivals go up a binary tree, and the release comes down it.

package barrier

import (
	"runtime"
	"sync/atomic"
)

type Barrier struct{ arrived, released []atomic.Int64 }

func New(n int) *Barrier { return &Barrier{make([]atomic.Int64, n), make([]atomic.Int64, n)} }

func reach(phase *atomic.Int64, want int64) {
	for phase.Load() < want {
		runtime.Gosched()
	}
}

func (b *Barrier) Wait(id int) {
	phase := b.arrived[id].Load() + 1
	for child := 2*id + 1; child <= 2*id+2 && child < len(b.arrived); child++ {
		reach(&b.arrived[child], phase)
	}
	b.arrived[id].Store(phase)
	if id > 0 {
		reach(&b.released[(id-1)/2], phase)
	}
	b.released[id].Store(phase)
}
