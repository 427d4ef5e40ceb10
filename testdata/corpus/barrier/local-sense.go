// want: efficient
// Each thread keeps its own sense, and counts down.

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
		atomic.StoreInt32(&b.sense, b.local[id])
	}
	for atomic.LoadInt32(&b.sense) != b.local[id] {
		runtime.Gosched()
	}
}
