// want: contract
// It returns an error of its own in place of the context's.

package timedrw

import (
	"context"
	"errors"
	"sync"
)

type Mutex struct {
	mu      sync.Mutex
	cond    sync.Cond
	inside  int // readers, or -1
	waiting [2]int
}

const (
	read = iota
	write
)

func New() *Mutex {
	m := &Mutex{}
	m.cond.L = &m.mu
	return m
}

func (m *Mutex) mayEnter(role int) bool {
	if role == write {
		return m.inside == 0
	}
	return m.inside >= 0 && m.waiting[write] == 0
}

func (m *Mutex) acquire(ctx context.Context, role, by int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.mayEnter(role) {
		stop := context.AfterFunc(ctx, func() { m.release(0) })
		defer stop()
		m.waiting[role]++
		for !m.mayEnter(role) && ctx.Err() == nil {
			m.cond.Wait()
		}
		m.waiting[role]--
		if !m.mayEnter(role) {
			m.cond.Broadcast()
			return errors.New("timed out")
		}
	}
	m.inside += by
	return nil
}

func (m *Mutex) release(by int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.inside += by
	m.cond.Broadcast()
}

func (m *Mutex) RLock(ctx context.Context) error { return m.acquire(ctx, read, 1) }
func (m *Mutex) Lock(ctx context.Context) error  { return m.acquire(ctx, write, -1) }
func (m *Mutex) RUnlock()                        { m.release(-1) }
func (m *Mutex) Unlock()                         { m.release(1) }

func (m *Mutex) Waiters() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.waiting[read] + m.waiting[write]
}
