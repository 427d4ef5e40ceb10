// Package llsc is a spin lock built on load-linked and store-conditional.
package llsc

import (
	"runtime"

	"lockgrade/skeletons/kit/llsc"
)

// The values of the lock word.
const (
	free = iota
	held
)

// A Mutex is a spin lock that promises no order among its waiters.
//
// A store-conditional that succeeds proves that nobody stored since the load,
// which makes the pair one atomic step. One that fails proves nothing at all,
// so every store is in a loop.
type Mutex struct {
	word llsc.Word
}

// New returns an unlocked Mutex.
func New() *Mutex { return &Mutex{} }

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	for {
		// Waiters store nothing while the lock is held. If they did, they could
		// break the link of the holder's Unlock again and again.
		if value, link := m.word.LoadLinked(); value == free && m.word.StoreConditional(link, held) {
			return
		}
		runtime.Gosched()
	}
}

// Unlock releases m, which must be locked.
func (m *Mutex) Unlock() {
	for {
		if _, link := m.word.LoadLinked(); m.word.StoreConditional(link, free) {
			return
		}
	}
}
