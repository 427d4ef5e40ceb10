// want: race
// The sense is an ordinary variable.

package barrier

import (
	"runtime"
	"sync/atomic"
)

type Barrier struct {
	size, count, sense int32
	local              []int32
}

func New(n int) *Barrier { return &Barrier{size: int32(n), count: int32(n), local: make([]int32, n)} }

func (b *Barrier) Wait(id int) {
	b.local[id] ^= 1
	if atomic.AddInt32(&b.count, -1) == 0 {
		atomic.StoreInt32(&b.count, b.size)
		b.sense = b.local[id]
	}
	for b.sense != b.local[id] {
		runtime.Gosched()
	}
}
