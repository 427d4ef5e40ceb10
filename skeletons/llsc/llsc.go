// Package llsc is a spin lock built on load-linked and store-conditional.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
//
// You will want to import "homework/kit/llsc".
package llsc

// A Mutex is the lock.
type Mutex struct {
	// TODO: add the fields that you need.
}

// New returns an unlocked Mutex.
func New() *Mutex {
	return &Mutex{}
}

// Lock waits until the caller holds m.
func (m *Mutex) Lock() {
	panic("TODO: write Lock in llsc/llsc.go")
}

// Unlock releases m, which is locked.
func (m *Mutex) Unlock() {
	panic("TODO: write Unlock in llsc/llsc.go")
}
