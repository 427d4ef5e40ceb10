// want: race
// Unlock is an ordinary store.

package cas

import (
	"runtime"
	"sync/atomic"
)

type Spin uint32

func New() *Spin { return new(Spin) }

func (s *Spin) TryLock() bool { return atomic.CompareAndSwapUint32((*uint32)(s), 0, 1) }

func (s *Spin) Lock() {
	for !s.TryLock() {
		runtime.Gosched()
	}
}

func (s *Spin) Unlock() { *s = 0 }
