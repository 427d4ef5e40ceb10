// Package crew runs goroutines that call a lock nobody trusts, and tells a lock
// that is stuck from a machine that is busy.
//
// It orders nothing between its goroutines that the race detector can see, so it
// hides no race. It is shipped in handouts, and uses only the standard library.
package crew

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

// A Crew is the goroutines of one call of Run.
type Crew struct {
	beats, live, over Counter
	all               sync.WaitGroup
	ended             chan Ending
}

// An Ending is how Run ended. After a panic or a stall, goroutines may be left
// inside the lock, and may spin there until the process exits.
type Ending struct {
	// Panic is the value of the first panic, as text.
	Panic string
	// Stalled means that nobody called Beat although all had the chance.
	Stalled bool
	// Stack is that of the panic, or of every goroutine after a stall.
	Stack string
	// Spent is the time for which the process ran, or had nothing to run. Time
	// spent waiting for the machine is left out.
	Spent time.Duration
}

// Run calls lead, and returns when it and every goroutine that the crew started
// have returned, when one panics, or when they have spent patience, in the sense
// of Ending.Spent, since the last Beat. It may change GOMAXPROCS, and under the
// race detector may leave it raised.
func Run(patience time.Duration, lead func(*Crew)) Ending {
	c := &Crew{ended: make(chan Ending, 1)}
	c.Go(func() { lead(c) })
	go func() {
		c.all.Wait()
		c.end(Ending{})
	}()
	defer c.over.Store(1)
	return c.watch(patience)
}

func (c *Crew) end(e Ending) {
	select {
	case c.ended <- e:
	default:
	}
}

// Go calls f on a new goroutine of the crew.
func (c *Crew) Go(f func()) {
	c.all.Add(1)
	c.live.Add(1)
	go func() {
		defer c.all.Done()
		defer c.live.Add(-1)
		returned := false
		defer func() {
			if value := recover(); !returned && !c.Over() {
				if value == nil {
					value = "runtime.Goexit was called"
				}
				c.end(Ending{Panic: fmt.Sprintf("panic: %.300v", fmt.Sprint(value)), Stack: string(debug.Stack())})
				c.over.Store(1)
			}
		}()
		f()
		returned = true
	}()
}

// Together calls f on n goroutines, which start once all exist, and waits for
// them. If the run ends first, the caller goes no further.
func (c *Crew) Together(n int, f func(id int)) {
	var arrived Counter
	returned := make(chan struct{}, n)
	for id := range n {
		c.Go(func() {
			arrived.Add(1)
			c.Await(func() bool { return arrived.Load() == int64(n) })
			f(id)
			returned <- struct{}{}
		})
	}
	for range n {
		<-returned
	}
}

// Beat says that a call of the lock has returned.
func (c *Crew) Beat() { c.beats.Add(1) }

// Over reports whether Run has given up on the crew.
func (c *Crew) Over() bool { return c.over.Load() != 0 }

// Await lets others run until done is true. If the run ends first, it ends the
// calling goroutine, whose deferred calls can let a waiter out of the lock.
func (c *Crew) Await(done func() bool) {
	const yields = 200
	for tries := 0; !done(); tries++ {
		switch {
		case c.Over():
			runtime.Goexit()
		case tries < yields:
			runtime.Gosched()
		default:
			time.Sleep(50 * time.Microsecond)
		}
	}
}

// Pause lets others run for d. A sleep would often take a millisecond longer.
func (c *Crew) Pause(d time.Duration) {
	start := time.Now()
	if d > 2*time.Millisecond {
		time.Sleep(d)
	}
	for runtime.Gosched(); time.Since(start) < d; {
		runtime.Gosched()
	}
}

// Stop ends the run and the calling goroutine, without waiting for the others.
func (c *Crew) Stop() {
	c.end(Ending{})
	c.over.Store(1)
	runtime.Goexit()
}
