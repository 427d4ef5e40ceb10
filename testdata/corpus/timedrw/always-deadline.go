// want: contract
// A cancelled wait reports a deadline.

package timedrw

import (
	"context"
	"sync"
	"time"
)

type state struct{ readers, writers, wantRead, wantWrite int }

type Mutex struct {
	sync.Mutex
	state
}

func New() *Mutex { return new(Mutex) }

func (m *Mutex) with(f func(*state) bool) bool {
	m.Mutex.Lock()
	defer m.Mutex.Unlock()
	return f(&m.state)
}

func (m *Mutex) add(count *int, n int) { m.with(func(*state) bool { *count += n; return true }) }

func (m *Mutex) poll(ctx context.Context, want, inside *int, free func(*state) bool) error {
	m.add(want, 1)
	enter := func(s *state) bool {
		if !free(s) {
			return false
		}
		*want--
		*inside++
		return true
	}
	for !m.with(enter) {
		select {
		case <-ctx.Done():
			m.add(want, -1)
			return context.DeadlineExceeded
		case <-time.After(50 * time.Microsecond):
		}
	}
	return nil
}

func (m *Mutex) RLock(ctx context.Context) error {
	return m.poll(ctx, &m.wantRead, &m.readers, func(s *state) bool { return s.writers+s.wantWrite == 0 })
}

func (m *Mutex) Lock(ctx context.Context) error {
	return m.poll(ctx, &m.wantWrite, &m.writers, func(s *state) bool { return s.writers+s.readers == 0 })
}

func (m *Mutex) RUnlock() { m.add(&m.readers, -1) }
func (m *Mutex) Unlock()  { m.add(&m.writers, -1) }

func (m *Mutex) Waiters() (n int) {
	m.with(func(s *state) bool { n = s.wantRead + s.wantWrite; return true })
	return n
}
