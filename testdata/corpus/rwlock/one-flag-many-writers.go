// want: fairness
// The first writer to enter lowers the flag that a second one relies on.

package rwlock

import "sync"

type Mutex struct {
	mu                   sync.Mutex
	cond                 *sync.Cond
	readers              int
	writing, writerWaits bool
}

func New() *Mutex {
	m := new(Mutex)
	m.cond = sync.NewCond(&m.mu)
	return m
}

func (m *Mutex) locked(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
}

func (m *Mutex) RLock() {
	m.locked(func() {
		for m.writing || m.writerWaits {
			m.cond.Wait()
		}
		m.readers++
	})
}

func (m *Mutex) Lock() {
	m.locked(func() {
		m.writerWaits = true
		for m.writing || m.readers > 0 {
			m.cond.Wait()
		}
		m.writerWaits, m.writing = false, true
	})
}

func (m *Mutex) RUnlock() { m.locked(func() { m.readers--; m.cond.Broadcast() }) }

func (m *Mutex) Unlock() { m.locked(func() { m.writing = false; m.cond.Broadcast() }) }
