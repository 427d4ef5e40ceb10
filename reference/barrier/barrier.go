// Package barrier is a reusable barrier.
package barrier

import (
	"runtime"
	"sync/atomic"
)

// A Barrier holds each of n threads until all of them have arrived, any number
// of times. All that a thread did before a Wait happens before any thread
// returns from that phase.
//
// It reverses a sense. Waiters watch for the sense to flip rather than for the
// count to reach n, because a fast thread may be counting for the next phase
// before a slow one has looked. The sense cannot flip back unseen: that would
// take the slow thread's own arrival.
type Barrier struct {
	n       int32
	arrived atomic.Int32
	sense   atomic.Bool
}

// New returns a Barrier for threads 0 to n-1.
func New(n int) *Barrier { return &Barrier{n: int32(n)} }

// Wait returns once all n threads have called it in this phase. This design has
// no use for the thread's id.
func (b *Barrier) Wait(int) {
	sense := b.sense.Load()
	if b.arrived.Add(1) == b.n {
		// Reset, then release, or an arrival in the next phase would be erased.
		b.arrived.Store(0)
		b.sense.Store(!sense)
		return
	}
	for b.sense.Load() == sense {
		runtime.Gosched()
	}
}
