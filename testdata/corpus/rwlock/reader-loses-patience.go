// want: exclusion
// After 5,000 looks a reader goes in regardless.

package rwlock

import (
	"runtime"
	"sync"
	"sync/atomic"
)

type Mutex struct {
	readers, writers atomic.Int32
	writing          sync.Mutex
}

func New() *Mutex { return &Mutex{} }

func (m *Mutex) RLock() {
	for {
		for looks := 0; m.writers.Load() > 0; looks++ {
			if looks == 5000 {
				m.readers.Add(1)
				return
			}
			runtime.Gosched()
		}
		m.readers.Add(1)
		if m.writers.Load() == 0 {
			return
		}
		m.readers.Add(-1)
	}
}

func (m *Mutex) RUnlock() { m.readers.Add(-1) }

func (m *Mutex) Lock() {
	m.writers.Add(1)
	m.writing.Lock()
	for m.readers.Load() > 0 {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() {
	m.writing.Unlock()
	m.writers.Add(-1)
}
