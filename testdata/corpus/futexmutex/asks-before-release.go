// want: progress
// A waiter that arrives between the question and the release sleeps for ever.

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
	crowded := l.waiters.Load() > 0
	l.word.Store(0)
	if crowded {
		futex.Wake(&l.word, 1)
	}
}
