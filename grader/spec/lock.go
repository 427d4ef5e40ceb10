package spec

import (
	"context"
	"fmt"
)

// A Size holds the arguments of a part's New. Each kind takes those it needs.
type Size struct {
	Threads  int `json:"threads"`
	PerNode  int `json:"per_node,omitempty"`
	Capacity int `json:"capacity,omitempty"`
}

// A Lock is one instance of a part behind a uniform set of calls, so that one
// suite serves every kind. Calls that the kind lacks are nil. Kinds without
// thread ids ignore the id.
type Lock struct {
	// Root points to the variable that holds New's result, whatever its type.
	Root any

	Lock, Unlock   func(id int)
	RLock, RUnlock func(id int)
	TryLock        func() bool

	// A timedrw has these in place of Lock and RLock.
	LockContext, RLockContext func(context.Context) error
	Waiters                   func() int

	Wait func(id int)

	Enqueue       func(int) error
	Dequeue, Peek func() (int, error)
}

// A Factory calls a part's New.
type Factory func(Size) Lock

const (
	withIDs    = `Lock: func(id int) { l.Lock(id) }, Unlock: func(id int) { l.Unlock(id) }`
	unlock     = `Unlock: func(int) { l.Unlock() }`
	readUnlock = `RUnlock: func(int) { l.RUnlock() }`
	withoutIDs = `Lock: func(int) { l.Lock() }, ` + unlock
)

var adapters = map[Kind]struct{ args, calls string }{
	KindPair:    {"", withIDs},
	KindIndexed: {"size.Threads", withIDs},
	KindNUMA:    {"size.Threads, size.PerNode", withIDs},
	KindMutex:   {"", withoutIDs},
	KindTry:     {"", withoutIDs + `, TryLock: l.TryLock`},
	KindRW:      {"", withoutIDs + `, RLock: func(int) { l.RLock() }, ` + readUnlock},
	KindTimedRW: {"", `LockContext: l.Lock, RLockContext: l.RLock, Waiters: l.Waiters, ` + unlock + ", " + readUnlock},
	KindBarrier: {"size.Threads", `Wait: l.Wait`},
	KindQueue:   {"size.Capacity", `Enqueue: l.Enqueue, Dequeue: l.Dequeue, Peek: l.Peek`},
}

// FactorySource returns a Go expression of type Factory for the part imported
// as pkg. The file that holds it must import this package as spec.
func FactorySource(kind Kind, pkg string) string {
	a := adapters[kind]
	return fmt.Sprintf("func(size spec.Size) spec.Lock { l := %s.New(%s); return spec.Lock{Root: &l, %s} }",
		pkg, a.args, a.calls)
}
