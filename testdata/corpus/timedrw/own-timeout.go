// want: contract
// It gives up after a second, though its context has not ended.

package timedrw

import (
	"container/list"
	"context"
	"sync"
	"time"
)

type waiter struct {
	ready   chan struct{}
	granted bool
}

type Mutex struct {
	mu                    sync.Mutex
	readers               int
	writer                bool
	readQueue, writeQueue list.List
}

func New() *Mutex { return &Mutex{} }

func grant(q *list.List) {
	w := q.Remove(q.Front()).(*waiter)
	w.granted = true
	w.ready <- struct{}{}
}

func (m *Mutex) dispatch() {
	if !m.writer && m.readers == 0 && m.writeQueue.Len() > 0 {
		m.writer = true
		grant(&m.writeQueue)
	}
	for !m.writer && m.writeQueue.Len() == 0 && m.readQueue.Len() > 0 {
		m.readers++
		grant(&m.readQueue)
	}
}

func (m *Mutex) update(change func()) {
	m.mu.Lock()
	change()
	m.dispatch()
	m.mu.Unlock()
}

func (m *Mutex) wait(ctx context.Context, q *list.List, undo func()) error {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	w := &waiter{ready: make(chan struct{}, 1)}
	var place *list.Element
	m.update(func() { place = q.PushBack(w) })
	select {
	case <-w.ready:
		return nil
	case <-ctx.Done():
		m.update(func() {
			if w.granted {
				undo()
			} else {
				q.Remove(place)
			}
		})
		return ctx.Err()
	}
}

func (m *Mutex) dropRead()  { m.readers-- }
func (m *Mutex) dropWrite() { m.writer = false }

func (m *Mutex) RLock(ctx context.Context) error { return m.wait(ctx, &m.readQueue, m.dropRead) }
func (m *Mutex) Lock(ctx context.Context) error  { return m.wait(ctx, &m.writeQueue, m.dropWrite) }
func (m *Mutex) RUnlock()                        { m.update(m.dropRead) }
func (m *Mutex) Unlock()                         { m.update(m.dropWrite) }

func (m *Mutex) Waiters() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.readQueue.Len() + m.writeQueue.Len()
}
