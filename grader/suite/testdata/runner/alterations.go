package main

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/spec"
)

// alterations each change l, a reference lock.
var alterations = map[string]func(l *spec.Lock, size spec.Size){
	// It excludes, and tells the race detector nothing. Only a suite that orders
	// nothing itself lets the detector see that.
	"mcs/unordered": func(l *spec.Lock, _ spec.Size) {
		var next, serving crew.Counter
		l.Lock = func(int) {
			for mine := next.Add(1) - 1; serving.Load() != mine; {
				time.Sleep(time.Microsecond)
			}
		}
		l.Unlock = func(int) { serving.Add(1) }
	},
	"barrier/unordered": func(l *spec.Lock, size spec.Size) {
		var arrived crew.Counter
		n := int64(size.Threads)
		l.Wait = func(int) {
			for all := (arrived.Add(1) + n - 1) / n * n; arrived.Load() < all; {
				time.Sleep(time.Microsecond)
			}
		}
	},
	"fifoqueue/unordered": func(l *spec.Lock, _ spec.Size) {
		right := *l
		calls := 0
		l.Enqueue = func(item int) (err error) {
			calls++
			return right.Enqueue(item)
		}
	},

	// Its loop has no function call at which Go could stop it.
	"ticket/bare-spin": func(l *spec.Lock, _ spec.Size) {
		var next, serving uint64
		l.Lock = func(int) {
			for mine := atomic.AddUint64(&next, 1) - 1; atomic.LoadUint64(&serving) != mine; {
			}
		}
		l.TryLock = func() bool {
			now := atomic.LoadUint64(&serving)
			return atomic.CompareAndSwapUint64(&next, now, now+1)
		}
		l.Unlock = func(int) { atomic.AddUint64(&serving, 1) }
	},
	"ticket/sleeps-each-call": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.Lock = func(id int) { time.Sleep(time.Millisecond); right.Lock(id) }
	},
	"rwlock/readers-sleep": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.RLock = func(id int) { time.Sleep(time.Millisecond); right.RLock(id) }
	},
	"fifoqueue/sleeps-each-call": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.Dequeue = func() (int, error) { time.Sleep(time.Millisecond); return right.Dequeue() }
	},
	"barrier/sleeps-each-call": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.Wait = func(id int) { time.Sleep(time.Millisecond); right.Wait(id) }
	},
	"barrier/holds-only-thread-0": func(l *spec.Lock, size spec.Size) {
		l.Wait = func(id int) {
			if id == 0 && size.Threads > 1 {
				time.Sleep(time.Hour)
			}
		}
	},

	"ticket/newest-first": func(l *spec.Lock, _ spec.Size) {
		var mu sync.Mutex
		var held bool
		var stack []chan struct{}
		l.Lock = func(int) {
			mu.Lock()
			if !held {
				held = true
				mu.Unlock()
				return
			}
			turn := make(chan struct{})
			stack = append(stack, turn)
			mu.Unlock()
			<-turn
		}
		l.TryLock = func() bool {
			mu.Lock()
			defer mu.Unlock()
			free := !held
			held = true
			return free
		}
		l.Unlock = func(int) {
			mu.Lock()
			defer mu.Unlock()
			if held = len(stack) > 0; held {
				close(stack[len(stack)-1])
				stack = stack[:len(stack)-1]
			}
		}
	},
	// It takes the lock, and then reports a timeout that came meanwhile.
	"timedrw/keeps-late-grant": func(l *spec.Lock, _ spec.Size) {
		for _, call := range []*func(context.Context) error{&l.LockContext, &l.RLockContext} {
			right := *call
			*call = func(ctx context.Context) error {
				if _, timed := ctx.Deadline(); !timed {
					return right(ctx)
				}
				<-ctx.Done()
				_ = right(context.Background())
				return ctx.Err()
			}
		}
	},
	"futexmutex/never-opens": func(l *spec.Lock, _ spec.Size) { l.Lock = func(int) { select {} } },
	"fifoqueue/returns-other-item": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.Enqueue = func(item int) error { return right.Enqueue(item + 1) }
	},
	"ticket/trylock-fails":  func(l *spec.Lock, _ spec.Size) { l.TryLock = func() bool { return false } },
	"ticket/trylock-panics": func(l *spec.Lock, _ spec.Size) { l.TryLock = func() bool { panic("TODO") } },
	"rwlock/readers-walk-in": func(l *spec.Lock, _ spec.Size) {
		l.RLock, l.RUnlock = func(int) {}, func(int) {}
	},
	"futexmutex/never-wakes": func(l *spec.Lock, _ spec.Size) {
		var mu sync.Mutex
		l.Lock = func(int) {
			if !mu.TryLock() {
				select {}
			}
		}
		l.Unlock = func(int) { mu.Unlock() }
	},
	"timedrw/own-error": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.LockContext = func(ctx context.Context) error {
			if right.LockContext(ctx) != nil {
				return errors.New("too late")
			}
			return nil
		}
	},
	"timedrw/ignores-context": func(l *spec.Lock, _ spec.Size) {
		right := *l
		l.RLockContext = func(context.Context) error { return right.RLockContext(context.Background()) }
	},
	"timedrw/counts-nobody":  func(l *spec.Lock, _ spec.Size) { l.Waiters = func() int { return 0 } },
	"barrier/holds-nobody":   func(l *spec.Lock, _ spec.Size) { l.Wait = func(int) {} },
	"fifoqueue/peek-removes": func(l *spec.Lock, _ spec.Size) { l.Peek = l.Dequeue },
	"fifoqueue/keeps-lock-when-empty": func(l *spec.Lock, _ spec.Size) {
		right := *l
		var mu sync.Mutex
		l.Dequeue = func() (int, error) {
			mu.Lock()
			item, err := right.Dequeue()
			if err == nil {
				mu.Unlock()
			}
			return item, err
		}
	},
	// It is right for one thread, and has no race.
	"fifoqueue/empty-when-busy": func(l *spec.Lock, _ spec.Size) {
		right := *l
		var inPeek atomic.Bool
		l.Peek = func() (int, error) {
			inPeek.Store(true)
			defer inPeek.Store(false)
			time.Sleep(100 * time.Microsecond)
			return right.Peek()
		}
		l.Dequeue = func() (int, error) {
			if inPeek.Load() {
				return 0, errors.New("busy")
			}
			return right.Dequeue()
		}
	},
}
