// Package cohort is the cohort lock of Dice, Marathe and Shavit, made of ticket locks.
package cohort

import (
	"runtime"
	"sync/atomic"
)

const lineSize = 64

// maxTurns is how many times in a row one node may hold the lock.
const maxTurns = 32

// A Mutex is a lock for a NUMA machine that serves a batch of threads on one
// node before it moves to the next.
//
// To enter, a thread needs its node's local lock, and its node needs the global
// one. A thread that leaves while a neighbour waits releases only the local
// lock, and the neighbour inherits the global one. That asks three things of
// the parts, and a ticket lock has them all: the local lock can tell whether
// anyone waits; the global lock can be released by a thread that did not take
// it; and the global lock is fair, or a node that gave it up could take it
// straight back.
type Mutex struct {
	perNode int
	nodes   []node
	_       [lineSize]byte // keep the global lock away from the fields above
	global  ticketLock
}

type node struct {
	local ticketLock
	// turns counts the entries since this node took the global lock, and is zero
	// when the node does not have it. The local lock guards it.
	turns int64
	_     [lineSize - 24]byte
}

// New returns an unlocked Mutex for threads 0 to n-1. Thread id runs on node
// id/perNode, and the last node need not be full.
func New(n, perNode int) *Mutex {
	return &Mutex{perNode: perNode, nodes: make([]node, (n+perNode-1)/perNode)}
}

// Lock waits until thread id holds m.
func (m *Mutex) Lock(id int) {
	home := &m.nodes[id/m.perNode]
	home.local.lock()
	if home.turns == 0 {
		m.global.lock()
	}
	home.turns++
}

// Unlock releases m, which thread id must hold.
func (m *Mutex) Unlock(id int) {
	home := &m.nodes[id/m.perNode]
	// A waiter never gives up, so one that is seen here will come to inherit.
	if home.turns == maxTurns || !home.local.hasWaiters() {
		home.turns = 0
		m.global.unlock()
	}
	home.local.unlock()
}

type ticketLock struct {
	next, serving atomic.Uint64
}

func (l *ticketLock) lock() {
	mine := l.next.Add(1) - 1
	for l.serving.Load() != mine {
		runtime.Gosched()
	}
}

func (l *ticketLock) unlock() { l.serving.Add(1) }

// hasWaiters is for the holder to call.
func (l *ticketLock) hasWaiters() bool { return l.next.Load() != l.serving.Load()+1 }
