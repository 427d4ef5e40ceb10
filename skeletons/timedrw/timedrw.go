// Package timedrw is a readers-writer lock whose waits can be cancelled.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
package timedrw

import "context"

// A Mutex is the lock.
type Mutex struct {
	// TODO: add the fields that you need.
}

// New returns an unlocked Mutex.
func New() *Mutex {
	return &Mutex{}
}

// RLock waits until the caller holds m for reading, or returns ctx.Err().
func (m *Mutex) RLock(ctx context.Context) error {
	panic("TODO: write RLock in timedrw/timedrw.go")
}

// RUnlock undoes one RLock that returned nil.
func (m *Mutex) RUnlock() {
	panic("TODO: write RUnlock in timedrw/timedrw.go")
}

// Lock waits until the caller holds m for writing, or returns ctx.Err().
func (m *Mutex) Lock(ctx context.Context) error {
	panic("TODO: write Lock in timedrw/timedrw.go")
}

// Unlock undoes a Lock that returned nil.
func (m *Mutex) Unlock() {
	panic("TODO: write Unlock in timedrw/timedrw.go")
}

// Waiters returns how many threads wait for m. Those that hold it do not count.
func (m *Mutex) Waiters() int {
	panic("TODO: write Waiters in timedrw/timedrw.go")
}
