package load

import (
	"context"
	"fmt"

	"lockgrade/grader/spec"
)

// New returns a lock for the given number of threads, on two nodes if it has
// nodes, and with room for an item from each if it is a queue. A timed lock
// also gets a Lock and an RLock, which wait without limit.
func New(factory spec.Factory, threads int) spec.Lock {
	l := factory(spec.Size{Threads: threads, PerNode: (threads + 1) / 2, Capacity: threads})
	if l.LockContext != nil {
		l.Lock, l.RLock = withoutLimit("Lock", l.LockContext), withoutLimit("RLock", l.RLockContext)
	}
	return l
}

func withoutLimit(name string, call func(context.Context) error) func(int) {
	return func(int) {
		if err := call(context.Background()); err != nil {
			panic(fmt.Sprintf("%s returned the error %q, although its context never ends", name, err))
		}
	}
}
