// Package hierarchical is the hierarchical backoff lock of Radović and Hagersten.
package hierarchical

import (
	"math/rand/v2"
	"sync/atomic"
	"time"
)

const (
	// The bounds of the pause of a waiter on the owner's node.
	minPause = time.Microsecond
	maxPause = 16 * time.Microsecond
	// remoteFactor is how many times longer a waiter on another node pauses.
	remoteFactor = 16
)

const free = 0

// A Mutex is a backoff lock that tends to stay on one node of a NUMA machine,
// and with it the data that it guards. It promises no order among its waiters.
//
// The lock word names the owner, so a waiter knows whether the owner is a
// neighbour. Neighbours look again sooner, and so they usually win. Pauses are
// bounded and partly random, so other nodes keep getting their chance.
type Mutex struct {
	perNode int
	_       [64]byte     // owner moves between caches; the field above need not
	owner   atomic.Int32 // free, or the owner's id plus one
}

// New returns an unlocked Mutex. Thread id runs on node id/perNode. The lock
// keeps nothing for each thread, so it has no use for their number.
func New(_, perNode int) *Mutex { return &Mutex{perNode: perNode} }

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	pause := minPause
	for {
		owner := m.owner.Load()
		if owner == free {
			if m.owner.CompareAndSwap(free, int32(id)+1) {
				return
			}
			continue // see who won
		}
		sleep := pause/2 + rand.N(pause/2)
		if int(owner-1)/m.perNode != id/m.perNode {
			sleep *= remoteFactor
		}
		time.Sleep(sleep)
		pause = min(2*pause, maxPause)
	}
}

// Unlock releases m, which the calling thread must hold.
func (m *Mutex) Unlock(int) {
	m.owner.Store(free)
}
