// Package load keeps a lock busy for a window of time, and counts what gets done.
// The throughput check and the benchmarks share it.
//
// It is shipped in handouts, and uses only the standard library.
package load

import (
	"sync/atomic"
	"time"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/spec"
)

// WriteEvery is how many operations on a readers-writer lock include one write.
const WriteEvery = 10

// Steps of arithmetic in an operation, each of about a nanosecond.
const stepsInside, stepsOutside = 16, 32

// A Load says how to use a lock. An operation is one entry and exit, one Wait of
// a barrier, or one Enqueue and Dequeue.
type Load struct {
	Threads int
	// Window is the time that counts. Half as much again goes before it, so that
	// the threads have met.
	Window time.Duration
	// Bare leaves out the work inside and between critical sections.
	Bare bool
	// Waited, if set, is told how long each call took to get in, on that thread.
	Waited func(id int, wait time.Duration)
}

// A Result is what one window saw.
type Result struct {
	// Rates has each thread's operations per second.
	Rates []float64
	// Wrong means that the lock's work did not add up: an update of the counter
	// that it guards was lost, or an item of a queue.
	Wrong bool
}

// Rate returns the operations per second of all threads together.
func (r Result) Rate() float64 {
	total := 0.0
	for _, rate := range r.Rates {
		total += rate
	}
	return total
}

// A window is one run of a Load. Padding keeps what is written apart.
type window struct {
	Load
	lock spec.Lock
	// lastPhase is when the threads at a barrier stop, once thread 0 has decided.
	lastPhase atomic.Int64
	// ended cuts short a batch that was sized before the lock began to crawl.
	ended   atomic.Bool
	_       [128]byte
	guarded uint64
	_       [128]byte
}

type thread struct {
	*window
	id  int
	ops int64
	// added is what this thread has added to guarded, or left in a queue.
	added   uint64
	wrong   bool
	scratch uint64
	// phase is the number of the barrier's phase that this thread has come to.
	phase atomic.Int64
	next  *thread
	_     [128]byte
}

// Run puts the load on a lock from New. A barrier that lets a thread by ends the
// crew's run with a panic.
func (l Load) Run(c *crew.Crew, lock spec.Lock) Result {
	w := &window{Load: l, lock: lock}
	threads := make([]thread, l.Threads)
	for id := range threads {
		threads[id].window, threads[id].id, threads[id].next = w, id, &threads[(id+1)%l.Threads]
	}
	result := Result{Rates: make([]float64, l.Threads)}
	var first atomic.Pointer[time.Time]
	c.Together(l.Threads, func(id int) {
		now := time.Now()
		if first.CompareAndSwap(nil, &now) {
			time.AfterFunc(l.Window*3/2, func() { w.ended.Store(true) })
		}
		result.Rates[id] = threads[id].run(c, *first.Load()) / l.Window.Seconds()
	})
	var added uint64
	for id := range threads {
		added += threads[id].added
		result.Wrong = result.Wrong || threads[id].wrong
	}
	result.Wrong = result.Wrong || added != w.guarded
	return result
}

// run returns the operations done within the window. Those that straddle an end
// count in part, so a waiter that oversleeps the end costs nothing.
func (t *thread) run(c *crew.Crew, start time.Time) (counted float64) {
	// The clock is read after each batch, which grows until it takes this long.
	const batchTime = 10 * time.Microsecond
	from, to := t.Window/2, t.Window/2+t.Window
	barrier := t.lock.Wait != nil
	last := time.Since(start)
	for batch := 1; !c.Over(); {
		done := 0
		for ; done == 0 || done < batch && !t.ended.Load(); done++ {
			if t.operate(); barrier && t.ops == t.lastPhase.Load() {
				return counted
			}
		}
		c.Beat()
		now := max(time.Since(start), last+1)
		counted += float64(done) * float64(max(min(now, to)-max(last, from), 0)) / float64(now-last)
		switch {
		case now >= to && !barrier:
			return counted
		case now >= to && t.id == 0:
			t.lastPhase.Store(t.ops + 1)
		case now-last < batchTime:
			batch = min(2*batch, 256)
		case now-last > 4*batchTime:
			batch = 1
		}
		last = now
	}
	return counted
}

func (t *thread) operate() {
	var called time.Time
	if t.Waited != nil {
		called = time.Now()
	}
	t.ops++
	switch l := &t.lock; {
	case l.Wait != nil:
		t.phase.Store(t.ops)
		l.Wait(t.id)
		t.entered(called)
		if t.next.phase.Load() < t.ops {
			// Only a right barrier stops every thread at lastPhase. A thread that is
			// ahead would miss it, and go on for ever without stalling.
			panic("Wait returned before every thread had arrived")
		}
	case l.Enqueue != nil:
		full := l.Enqueue(int(t.ops))
		t.entered(called)
		item, empty := l.Dequeue()
		t.added += uint64(t.ops) - uint64(item)
		t.wrong = t.wrong || full != nil || empty != nil
	case l.RLock != nil && t.ops%WriteEvery != 1:
		l.RLock(t.id)
		t.entered(called)
		t.scratch += t.guarded
		t.work(stepsInside)
		l.RUnlock(t.id)
	default:
		l.Lock(t.id)
		t.entered(called)
		seen := t.guarded
		t.work(stepsInside)
		t.guarded = seen + 1
		l.Unlock(t.id)
		t.added++
	}
	t.work(stepsOutside)
}

func (t *thread) entered(called time.Time) {
	if t.Waited != nil {
		t.Waited(t.id, time.Since(called))
	}
}

func (t *thread) work(steps int) {
	if t.Bare {
		return
	}
	x := t.scratch
	for range steps {
		x = x*6364136223846793005 + 1
	}
	t.scratch = x
}
