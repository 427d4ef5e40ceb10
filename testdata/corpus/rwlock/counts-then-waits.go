// want: progress
// A reader stays counted while it waits for the writer that waits for it.

package rwlock

import (
	"runtime"
	"sync/atomic"
)

type Mutex struct {
	writer  atomic.Bool
	readers atomic.Int32
}

func New() *Mutex { return &Mutex{} }

func (m *Mutex) RLock() {
	m.readers.Add(1)
	for m.writer.Load() {
		runtime.Gosched()
	}
}

func (m *Mutex) RUnlock() { m.readers.Add(-1) }

func (m *Mutex) Lock() {
	for m.writer.Swap(true) {
		runtime.Gosched()
	}
	for m.readers.Load() != 0 {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() { m.writer.Store(false) }
