// want: cost
// It pauses only after a lost swap, and spins all through a hold.

package backoff

import (
	"math/rand"
	"runtime"
	"sync/atomic"
	"time"
)

type Mutex struct{ held atomic.Bool }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for limit := 2; ; limit = min(2*limit, 512) {
		for m.held.Load() {
			runtime.Gosched()
		}
		if m.TryLock() {
			return
		}
		time.Sleep(time.Duration(rand.Intn(limit)) * time.Microsecond)
	}
}

func (m *Mutex) TryLock() bool { return !m.held.Swap(true) }

func (m *Mutex) Unlock() { m.held.Store(false) }
