// Package stopwatch times a test that repeats rounds for a while. If the wall
// clock ended such a test, one pause of the process could use up all of its time,
// and it would pass a lock that it had hardly tried.
//
// It is shipped in handouts, so it uses only the standard library.
package stopwatch

import "time"

// A Stopwatch adds up the rounds of one goroutine.
type Stopwatch struct {
	longest, total time.Duration
	last           time.Time
}

// Start returns a running stopwatch, on which no round counts for more than longest.
func Start(longest time.Duration) *Stopwatch { return &Stopwatch{longest: longest, last: time.Now()} }

// Lap ends a round, and returns the total so far.
func (s *Stopwatch) Lap() time.Duration {
	now := time.Now()
	s.total, s.last = s.total+min(now.Sub(s.last), s.longest), now
	return s.total
}
