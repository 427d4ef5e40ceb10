// want: exclusion
// It compares with whatever it has just loaded, "held" included.

package cas

import (
	"runtime"
	"sync/atomic"
)

type Spin uint32

func New() *Spin { return new(Spin) }

func (s *Spin) TryLock() bool {
	return atomic.CompareAndSwapUint32((*uint32)(s), atomic.LoadUint32((*uint32)(s)), 1)
}

func (s *Spin) Lock() {
	for !s.TryLock() {
		runtime.Gosched()
	}
}

func (s *Spin) Unlock() { atomic.StoreUint32((*uint32)(s), 0) }
