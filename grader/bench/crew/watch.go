package crew

import (
	"runtime"
	"time"
)

const (
	// tick is how long the watcher sleeps between looks.
	tick = 5 * time.Millisecond
	// turnsEach is how many time slices each goroutine gets before a stall counts.
	turnsEach = 4
)

// watch waits for an ending, and makes one of a stall.
//
// The wall clock proves nothing: the system may have set aside the very thread
// that holds the lock. So after a while without a beat, all goroutines are put
// on one processor. There they take turns with the watcher, and each look that
// it gets shows that the others could run too.
func (c *Crew) watch(patience time.Duration) Ending {
	procs := 0 // what GOMAXPROCS was, while it is lowered
	restore := func() {
		if procs != 0 {
			runtime.GOMAXPROCS(procs)
			procs = 0
		}
	}
	defer restore()

	var spent, quiet time.Duration
	var beats, looks int64
	cpu, last := ProcessTime(), time.Now()
	timer := time.NewTimer(tick)
	defer timer.Stop()
	for ; ; timer.Reset(tick) {
		select {
		case e := <-c.ended:
			e.Spent = spent + min(ProcessTime()-cpu, time.Since(last))
			return e
		case <-timer.C:
		}
		used, elapsed := ProcessTime()-cpu, time.Since(last)
		cpu, last = cpu+used, last.Add(elapsed)
		step := max(tick, min(used, elapsed))
		spent += step
		quiet += step
		looks++
		switch now := c.beats.Load(); {
		case procs == 0 && spreadIfHogged(used):
			quiet = 0
		case now != beats:
			beats, quiet = now, 0
			restore()
		case procs == 0 && quiet > patience/4:
			procs, quiet, looks = runtime.GOMAXPROCS(1), 0, 0
		case procs != 0 && quiet > patience && looks > turnsEach*c.live.Load():
			stacks := make([]byte, 256<<10)
			return Ending{Stalled: true, Stack: string(stacks[:runtime.Stack(stacks, true)]), Spent: spent}
		}
	}
}
