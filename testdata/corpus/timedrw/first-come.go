// want: fairness
// One queue in order of arrival, so a waiting reader goes before a later writer.

package timedrw

import (
	"context"
	"slices"
	"sync"
)

type request struct {
	weight int
	ready  chan bool
}

const all = 1 << 30

type Mutex struct {
	mu    sync.Mutex
	used  int
	queue []*request
}

func New() *Mutex { return &Mutex{} }

func (m *Mutex) serve() {
	for len(m.queue) > 0 && m.queue[0].weight <= all-m.used {
		m.used += m.queue[0].weight
		close(m.queue[0].ready)
		m.queue = m.queue[1:]
	}
	m.mu.Unlock()
}

func (m *Mutex) take(ctx context.Context, weight int) error {
	r := &request{weight, make(chan bool)}
	m.mu.Lock()
	m.queue = append(m.queue, r)
	m.serve()
	select {
	case <-r.ready:
		return nil
	case <-ctx.Done():
	}
	m.mu.Lock()
	defer m.serve()
	if i := slices.Index(m.queue, r); i >= 0 {
		m.queue = slices.Delete(m.queue, i, i+1)
		return ctx.Err()
	}
	return nil
}

func (m *Mutex) give(weight int) {
	m.mu.Lock()
	m.used -= weight
	m.serve()
}

func (m *Mutex) RLock(ctx context.Context) error { return m.take(ctx, 1) }
func (m *Mutex) Lock(ctx context.Context) error  { return m.take(ctx, all) }
func (m *Mutex) RUnlock()                        { m.give(1) }
func (m *Mutex) Unlock()                         { m.give(all) }

func (m *Mutex) Waiters() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.queue)
}
