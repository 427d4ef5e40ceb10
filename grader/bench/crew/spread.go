package crew

import (
	"runtime"
	"time"
)

// manyProcs is enough for every goroutine of a test to have a system thread.
//
// Under the race detector, a loop on an atomic is nearly always in C, where Go
// cannot preempt it. If such waiters take every processor, one hand-over can
// last a second. The system has no such trouble, so it gets the scheduling of a
// lock whose waiters never yield. Other locks are tried far harder under Go's.
const manyProcs = 16

// SpreadUnlessYields calls wait on a new goroutine, and release a moment later.
// If wait kept its processor all that time, GOMAXPROCS is left raised.
func (c *Crew) SpreadUnlessYields(wait, release func()) {
	const moment = time.Millisecond
	procs := runtime.GOMAXPROCS(2)
	var waiting, yielded Counter
	returned := make(chan struct{})
	c.Go(func() {
		// This is next in line for the waiter's processor, and the other is kept busy.
		c.Go(func() { yielded.Store(1) })
		waiting.Store(1)
		wait()
		close(returned)
	})
	for waiting.Load() == 0 {
		continue
	}
	for start := time.Now(); yielded.Load() == 0 && time.Since(start) < moment; {
		continue
	}
	if yielded.Load() == 0 {
		procs = max(procs, manyProcs)
	}
	runtime.GOMAXPROCS(procs)
	release()
	<-returned
}

// spreadIfHogged raises GOMAXPROCS if the processor time used between two of the
// watcher's looks shows that it was kept waiting, and reports whether it did.
func spreadIfHogged(used time.Duration) bool {
	procs := runtime.GOMAXPROCS(0)
	if _, detecting := Races(); !detecting || procs >= manyProcs || used < 2*tick*time.Duration(min(procs, runtime.NumCPU())) {
		return false
	}
	runtime.GOMAXPROCS(manyProcs)
	return true
}
