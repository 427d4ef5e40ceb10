package crew

import "sync/atomic"

// A Counter is an atomic integer that the race detector does not see. An
// ordinary one would order the goroutines that use it, and so do the lock's job.
type Counter struct{ n atomic.Int64 }

// Add adds delta and returns the new value.
func (c *Counter) Add(delta int64) int64 {
	hideSync()
	n := c.n.Add(delta)
	showSync()
	return n
}

// Load returns the value.
func (c *Counter) Load() int64 {
	hideSync()
	n := c.n.Load()
	showSync()
	return n
}

// Store sets the value.
func (c *Counter) Store(n int64) {
	hideSync()
	c.n.Store(n)
	showSync()
}
