// Package time stands in for the clocks and timers of the standard time.
package time

import (
	"time"

	"lockgrade/grader/explore/sim"
)

func Now() time.Time                  { return sim.Now() }
func Since(t time.Time) time.Duration { return Now().Sub(t) }
func Until(t time.Time) time.Duration { return t.Sub(Now()) }
func Sleep(d time.Duration)           { sim.Sleep(d) }

func After(d time.Duration) <-chan time.Time { return NewTimer(d).C }

type Timer struct {
	C <-chan time.Time

	timer *sim.Timer
	// For AfterFunc. The alarm is odd while the timer is armed, and changes
	// whenever it is stopped or fires.
	f     func()
	alarm uint32
}

func NewTimer(d time.Duration) *Timer {
	timer, c := sim.NewTimer()
	timer.Set(d, 0)
	return sim.Made(0, &Timer{C: c, timer: timer})
}

func AfterFunc(d time.Duration, f func()) *Timer {
	t := sim.Made(0, &Timer{f: f})
	t.arm(d)
	return t
}

func (t *Timer) arm(d time.Duration) {
	alarm := sim.WordAt(&t.alarm)
	mine := alarm.Get() | 1
	alarm.Set(mine)
	due := Now().Add(d)
	sim.Go(func() {
		if alarm.Begin().Get() == mine {
			alarm.Set(mine + 1)
			Sleep(Until(due))
			sim.Note("a timer fires")
			t.f()
		}
	})
}

func (t *Timer) Stop() bool {
	if t.f == nil {
		return t.timer.Stop()
	}
	alarm := sim.WordAt(&t.alarm).Begin()
	armed := alarm.Get()&1 == 1
	if armed {
		alarm.Set(t.alarm + 1)
	}
	return armed
}

func (t *Timer) Reset(d time.Duration) bool {
	if t.f == nil {
		return t.timer.Set(d, 0)
	}
	armed := t.Stop()
	t.arm(d)
	return armed
}

type Ticker struct {
	C <-chan time.Time

	timer *sim.Timer
}

func NewTicker(d time.Duration) *Ticker {
	timer, c := sim.NewTimer()
	t := sim.Made(0, &Ticker{C: c, timer: timer})
	t.Reset(d)
	return t
}

func Tick(d time.Duration) <-chan time.Time {
	if d <= 0 {
		return nil
	}
	return NewTicker(d).C
}

func (t *Ticker) Stop() { t.timer.Stop() }

func (t *Ticker) Reset(d time.Duration) {
	if d <= 0 {
		panic("non-positive interval for a Ticker")
	}
	t.timer.Set(d, d)
}
