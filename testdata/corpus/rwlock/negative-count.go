// want: correct
// A writer makes the count of readers negative, and channels carry the wake-ups.

package rwlock

import (
	"sync"
	"sync/atomic"
)

const offset = 1 << 30

type Mutex struct {
	writers            sync.Mutex
	count, leaving     atomic.Int32
	readerGo, writerGo chan struct{}
}

func New() *Mutex { return &Mutex{readerGo: make(chan struct{}), writerGo: make(chan struct{}, 1)} }

func (m *Mutex) RLock() {
	if m.count.Add(1) < 0 {
		<-m.readerGo
	}
}

func (m *Mutex) RUnlock() {
	if m.count.Add(-1) < 0 && m.leaving.Add(-1) == 0 {
		m.writerGo <- struct{}{}
	}
}

func (m *Mutex) Lock() {
	m.writers.Lock()
	if inside := m.count.Add(-offset) + offset; inside != 0 && m.leaving.Add(inside) != 0 {
		<-m.writerGo
	}
}

func (m *Mutex) Unlock() {
	for range m.count.Add(offset) {
		m.readerGo <- struct{}{}
	}
	m.writers.Unlock()
}
