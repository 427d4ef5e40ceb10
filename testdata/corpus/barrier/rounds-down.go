// want: contract
// It has a round too few unless n is a power of two.

package barrier

import (
	"math/bits"
	"runtime"
	"sync/atomic"
)

type Barrier struct {
	signals [][]atomic.Uint64 // by thread and round
	phase   []uint64
}

func New(n int) *Barrier {
	b := &Barrier{signals: make([][]atomic.Uint64, n), phase: make([]uint64, n)}
	for id := range b.signals {
		b.signals[id] = make([]atomic.Uint64, bits.Len(uint(n))-1)
	}
	return b
}

func (b *Barrier) Wait(id int) {
	b.phase[id]++
	for round := range b.signals[id] {
		b.signals[(id+1<<round)%len(b.signals)][round].Add(1)
		for b.signals[id][round].Load() < b.phase[id] {
			runtime.Gosched()
		}
	}
}
