// want: correct
// A reader counts itself in, and out again if a writer is about.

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
		for m.writers.Load() > 0 {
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
