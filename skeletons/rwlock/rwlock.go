// Package rwlock is a readers-writer lock that does not starve its writers.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
package rwlock

// A Mutex is the lock.
type Mutex struct {
	// TODO: add the fields that you need.
}

// New returns an unlocked Mutex.
func New() *Mutex {
	return &Mutex{}
}

// RLock waits until the caller holds m for reading.
func (m *Mutex) RLock() {
	panic("TODO: write RLock in rwlock/rwlock.go")
}

// RUnlock undoes one RLock.
func (m *Mutex) RUnlock() {
	panic("TODO: write RUnlock in rwlock/rwlock.go")
}

// Lock waits until the caller holds m for writing.
func (m *Mutex) Lock() {
	panic("TODO: write Lock in rwlock/rwlock.go")
}

// Unlock undoes Lock.
func (m *Mutex) Unlock() {
	panic("TODO: write Unlock in rwlock/rwlock.go")
}
