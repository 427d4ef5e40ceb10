// Package stress is the public race test: a few real goroutines use a part for
// a moment, in a program built with the race detector.
//
// It is shipped in handouts, so it uses only the standard library.
package stress

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	"lockgrade/grader/spec"
	"lockgrade/internal/stopwatch"
)

// ExitStalled is the exit status of a run whose goroutines did not finish.
const ExitStalled = 3

// A run is bounded by time and not by rounds, because a correct lock that never
// yields can be very slow when it has more threads than there are cores.
const (
	duration = 200 * time.Millisecond
	patience = 30 * time.Second
	// fewestRounds is what a thread does however slow they are. In that many it
	// calls every method, and a barrier is used again.
	fewestRounds = 5
)

// Main runs the test. It panics if it sees a fault, as the part itself may. For a
// lock it writes the slowdown beside sync.Mutex to the file that its argument names.
func Main(kind spec.Kind, factory spec.Factory) {
	time.AfterFunc(patience, func() { os.Exit(ExitStalled) })
	size := spec.Size{Threads: kind.Info().Threads(4), PerNode: 2, Capacity: 3}
	r := newRun(factory(size), size.Threads)
	switch kind.Info().Family {
	case spec.FamilyBarrier:
		r.barrier()
	case spec.FamilyQueue:
		r.queue()
	case spec.FamilyLock:
		r.mutex()
		if len(os.Args) > 1 {
			size.Threads = 2 // a classic lock takes longer for more
			if err := os.WriteFile(os.Args[1], fmt.Append(nil, slowdown(factory(size))), 0o600); err != nil {
				panic(err)
			}
		}
	case spec.FamilyTests:
		panic("a part of kind tests has no race test")
	}
}

type run struct {
	lock    spec.Lock
	threads int
	// watches has one for each thread, since a shared one would order them.
	watches []*stopwatch.Stopwatch
}

func newRun(lock spec.Lock, threads int) run {
	r := run{lock: lock, threads: threads}
	for range threads {
		r.watches = append(r.watches, stopwatch.Start(duration/fewestRounds))
	}
	return r
}

// over ends a thread's round, and reports whether its time is up.
func (r run) over(id int) bool { return r.watches[id].Lap() >= duration }

// repeat has each thread do rounds until one says that it was the last, and
// adds up what they return.
func (r run) repeat(round func(id, n int) (amount int, last bool)) (total int) {
	sums := make([]int, r.threads)
	var threads sync.WaitGroup
	for id := range sums {
		threads.Go(func() {
			for n, last := 0, false; !last; n++ {
				var amount int
				amount, last = round(id, n)
				sums[id] += amount
			}
		})
	}
	threads.Wait()
	for _, sum := range sums {
		total += sum
	}
	return total
}

func (r run) mutex() {
	l := r.lock
	if l.LockContext != nil {
		l.Lock, l.RLock = uncancelled(l.LockContext), uncancelled(l.RLockContext)
	}
	// Only the lock orders these. An atomic here would hide its races.
	guarded, seen := 0, make([]int, r.threads)
	writes := r.repeat(func(id, n int) (int, bool) {
		other := (id+n)%3 == 0
		if l.RLock != nil && !other {
			l.RLock(id)
			seen[id] = guarded
			l.RUnlock(id)
			return 0, r.over(id)
		}
		if l.TryLock == nil || !other || !l.TryLock() {
			l.Lock(id)
		}
		guarded++
		l.Unlock(id)
		return 1, r.over(id)
	})
	if guarded != writes {
		panic(fmt.Sprintf("a counter that the lock guards was raised %d times, and stands at %d", writes, guarded))
	}
}

func uncancelled(acquire func(context.Context) error) func(int) {
	return func(int) {
		if err := acquire(context.Background()); err != nil {
			panic(fmt.Sprintf("a wait failed with %q, and its context had not ended", err))
		}
	}
}

func (r run) barrier() {
	phase, last := make([]int, r.threads), false
	r.repeat(func(id, n int) (int, bool) {
		phase[id] = n + 1
		if id == 0 {
			last = r.over(id)
		}
		r.lock.Wait(id)
		for other := range phase {
			if phase[other] != n+1 {
				panic(fmt.Sprintf("thread %d left the barrier, and thread %d was in another phase", id, other))
			}
		}
		stop := last
		r.lock.Wait(id)
		return 0, stop
	})
}

func (r run) queue() {
	q := r.lock
	left := r.repeat(func(id, n int) (int, bool) {
		switch (id + n) % 3 {
		case 0:
			if q.Enqueue(n+1) == nil {
				return n + 1, r.over(id)
			}
		case 1:
			if item, err := q.Dequeue(); err == nil {
				return -item, r.over(id)
			}
		default:
			_, _ = q.Peek() // for the race detector alone
		}
		return 0, r.over(id)
	})
	for item, err := q.Dequeue(); err == nil; item, err = q.Dequeue() {
		left -= item
	}
	if left != 0 {
		panic("the items that came out of the queue are not those that went in")
	}
}
