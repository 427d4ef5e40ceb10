package load

import (
	"slices"
	"time"

	"lockgrade/grader/bench/crew"
)

// SideBySide reports whether the machine lets the load's threads run at once for
// most of a window. If not, a waiter spins on a holder that has been set aside.
func (l Load) SideBySide(c *crew.Crew) bool {
	const hiccup = 50 * time.Microsecond
	lost := make([]time.Duration, l.Threads)
	start := time.Now()
	c.Together(l.Threads, func(id int) {
		for last := l.Window / 2; last < l.Window*3/2; {
			now := time.Since(start)
			if now-last > hiccup {
				lost[id] += now - last
			}
			last = max(last, now)
		}
	})
	return slices.Max(lost) < l.Window/5
}
