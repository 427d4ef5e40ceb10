// want: cost
// A spin lock, with no futex at all.

package futexmutex

import (
	"runtime"
	"sync/atomic"
)

type Mutex struct{ state uint32 }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for atomic.LoadUint32(&m.state) != 0 || atomic.SwapUint32(&m.state, 1) != 0 {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() { atomic.StoreUint32(&m.state, 0) }
