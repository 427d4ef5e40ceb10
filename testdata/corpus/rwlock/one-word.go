// want: correct
// Readers, waiting writers and the writer bit share one atomic word.

package rwlock

import (
	"runtime"
	"sync/atomic"
)

const (
	reader  = 1
	pending = 1 << 24
	writer  = 1 << 48
)

type Mutex struct{ word int64 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) change(ok func(int64) bool, by int64) {
	for {
		if w := atomic.LoadInt64(&m.word); ok(w) && atomic.CompareAndSwapInt64(&m.word, w, w+by) {
			return
		}
		runtime.Gosched()
	}
}

func (m *Mutex) RLock() { m.change(func(w int64) bool { return w < pending }, reader) }

func (m *Mutex) RUnlock() { atomic.AddInt64(&m.word, -reader) }

func (m *Mutex) Lock() {
	atomic.AddInt64(&m.word, pending)
	m.change(func(w int64) bool { return w < writer && w%pending == 0 }, writer-pending)
}

func (m *Mutex) Unlock() { atomic.AddInt64(&m.word, -writer) }
