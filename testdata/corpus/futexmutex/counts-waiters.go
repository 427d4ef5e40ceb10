// want: efficient
// A two-state word, and a count of the threads that may sleep.

package futexmutex

import (
	"sync/atomic"

	"homework/kit/futex"
)

type Lock struct {
	word    atomic.Uint32
	waiters atomic.Int32
}

func New() *Lock { return new(Lock) }

func (l *Lock) Lock() {
	if l.word.CompareAndSwap(0, 1) {
		return
	}
	l.waiters.Add(1)
	defer l.waiters.Add(-1)
	for !l.word.CompareAndSwap(0, 1) {
		futex.Wait(&l.word, 1)
	}
}

func (l *Lock) Unlock() {
	l.word.Store(0)
	if l.waiters.Load() > 0 {
		futex.Wake(&l.word, 1)
	}
}
