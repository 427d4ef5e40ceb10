// want: rules
// A standard wait group for each phase.

package barrier

import "sync"

type Barrier struct {
	mu      sync.Mutex
	n, left int
	group   *sync.WaitGroup
}

func New(n int) *Barrier { return &Barrier{n: n} }

func (b *Barrier) Wait(int) {
	b.mu.Lock()
	if b.left == 0 {
		b.left, b.group = b.n, new(sync.WaitGroup)
		b.group.Add(b.n)
	}
	b.left--
	group := b.group
	b.mu.Unlock()
	group.Done()
	group.Wait()
}
