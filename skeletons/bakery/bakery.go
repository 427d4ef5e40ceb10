// Package bakery is Lamport's bakery lock.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
package bakery

// A Mutex is the lock.
type Mutex struct {
	// TODO: add the fields that you need.
}

// New returns an unlocked Mutex for threads 0 to n-1. n is at least 1.
func New(n int) *Mutex {
	return &Mutex{}
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	panic("TODO: write Lock in bakery/bakery.go")
}

// Unlock releases m, which thread id holds.
func (m *Mutex) Unlock(id int) {
	panic("TODO: write Unlock in bakery/bakery.go")
}
