// Package barrier is a reusable barrier.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
package barrier

// A Barrier holds each thread until all have arrived, any number of times.
type Barrier struct {
	// TODO: add the fields that you need.
}

// New returns a Barrier for threads 0 to n-1. n is at least 1.
func New(n int) *Barrier {
	return &Barrier{}
}

// Wait returns once all n threads have called it in this phase.
func (b *Barrier) Wait(id int) {
	panic("TODO: write Wait in barrier/barrier.go")
}
