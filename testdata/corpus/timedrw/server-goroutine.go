// want: correct
// One goroutine owns the state, and answers each request once.

package timedrw

import (
	"context"
	"slices"
)

type request struct {
	write bool
	reply chan bool
}

type Mutex struct {
	ask, withdraw chan *request
	leave         chan struct{}
	count         chan int
}

func New() *Mutex {
	m := &Mutex{make(chan *request), make(chan *request), make(chan struct{}), make(chan int)}
	go m.serve()
	return m
}

func (m *Mutex) serve() {
	var queue []*request
	inside, writing := 0, false
	for {
		select {
		case r := <-m.ask:
			queue = append(queue, r)
		case r := <-m.withdraw:
			if i := slices.Index(queue, r); i >= 0 {
				queue = slices.Delete(queue, i, i+1)
				r.reply <- false
			}
		case <-m.leave:
			inside, writing = inside-1, false
		case m.count <- len(queue):
		}
		for len(queue) > 0 && !writing {
			i := max(slices.IndexFunc(queue, func(r *request) bool { return r.write }), 0)
			if queue[i].write && inside > 0 {
				break
			}
			inside, writing = inside+1, queue[i].write
			queue[i].reply <- true
			queue = slices.Delete(queue, i, i+1)
		}
	}
}

func (m *Mutex) acquire(ctx context.Context, write bool) error {
	r := &request{write, make(chan bool, 1)}
	m.ask <- r
	select {
	case <-r.reply:
		return nil
	case <-ctx.Done():
		m.withdraw <- r
		if <-r.reply {
			return nil
		}
		return ctx.Err()
	}
}

func (m *Mutex) RLock(ctx context.Context) error { return m.acquire(ctx, false) }
func (m *Mutex) Lock(ctx context.Context) error  { return m.acquire(ctx, true) }
func (m *Mutex) RUnlock()                        { m.leave <- struct{}{} }
func (m *Mutex) Unlock()                         { m.leave <- struct{}{} }
func (m *Mutex) Waiters() int                    { return <-m.count }
