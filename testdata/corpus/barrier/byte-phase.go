// want: contract|progress
// The phase number wraps after 255 phases, and is compared with less-than.

package barrier

import (
	"runtime"
	"sync"
)

type Barrier struct {
	n, arrived int
	phase      uint8
	mu         sync.Mutex
}

func New(n int) *Barrier { return &Barrier{n: n} }

func (b *Barrier) Wait(int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	next := b.phase + 1
	if b.arrived++; b.arrived == b.n {
		b.arrived, b.phase = 0, next
	}
	for b.phase < next {
		b.mu.Unlock()
		runtime.Gosched()
		b.mu.Lock()
	}
}
