// want: contract|progress
// A fast thread takes a token that was meant for a slow one.

package barrier

import "sync/atomic"

type Barrier struct {
	n       int64
	arrived atomic.Int64
	tokens  chan bool
}

func New(n int) *Barrier { return &Barrier{n: int64(n), tokens: make(chan bool, n)} }

func (b *Barrier) Wait(int) {
	if b.arrived.Add(1)%b.n == 0 {
		for range b.n {
			b.tokens <- true
		}
	}
	<-b.tokens
}
