// want: rules
// It does without the kit.

package llsc

import "sync/atomic"

type Mutex struct{ held atomic.Bool }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for m.held.Swap(true) {
	}
}

func (m *Mutex) Unlock() { m.held.Store(false) }
