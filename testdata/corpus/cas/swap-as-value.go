// want: rules
// It hides a swap in a variable.

package cas

import (
	"runtime"
	"sync/atomic"
)

type Spin uint32

func New() *Spin { return new(Spin) }

var compareAndSwap = atomic.SwapUint32

func (s *Spin) TryLock() bool { return compareAndSwap((*uint32)(s), 1) == 0 }

func (s *Spin) Lock() {
	for !s.TryLock() {
		runtime.Gosched()
	}
}

func (s *Spin) Unlock() { atomic.StoreUint32((*uint32)(s), 0) }
