package linear

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"lockgrade/internal/testenv"
)

// A span is a finished call, with its place in the history.
type span struct {
	call, result Event
	from, to     int
}

// explains tries every order of the calls that respects real time.
func explains(items []int, capacity int, calls []span) bool {
	for i, c := range calls {
		if slices.ContainsFunc(calls, func(other span) bool { return other.to < c.from }) {
			continue
		}
		after, fits := items, false
		switch {
		case c.call.Op == Enqueue && c.result.Failed:
			fits = len(items) == capacity
		case c.call.Op == Enqueue:
			after, fits = append(slices.Clip(items), c.call.Value), len(items) < capacity
		case c.result.Failed || len(items) == 0:
			fits = c.result.Failed && len(items) == 0
		case c.call.Op == Dequeue:
			after, fits = items[1:], items[0] == c.result.Value
		default:
			fits = items[0] == c.result.Value
		}
		if fits && explains(after, capacity, slices.Delete(slices.Clone(calls), i, i+1)) {
			return true
		}
	}
	return len(calls) == 0
}

func TestTheCheckerAgreesWithTryingEveryOrder(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		capacity, value := rapid.IntRange(1, 2).Draw(t, "capacity"), rapid.IntRange(0, 1)
		checker, possible := NewChecker(capacity), true
		var done []span
		open := map[int]span{}
		// The threads at the end finish whatever is open.
		turns := append(rapid.SliceOfN(rapid.IntRange(0, 2), 2, 10).Draw(t, "turns"), -1, -2, -3)
		for now, thread := range turns {
			closing := thread < 0
			thread = max(thread, -1-thread)
			if c, ok := open[thread]; ok {
				c.to = now
				c.result = Event{Thread: thread, Op: c.call.Op, Return: true, Value: value.Draw(t, "result"), Failed: rapid.Bool().Draw(t, "failed")}
				possible, done = checker.Add(c.result) && possible, append(done, c)
				delete(open, thread)
			} else if !closing {
				call := Event{Thread: thread, Op: rapid.SampledFrom([]Op{Enqueue, Dequeue, Peek}).Draw(t, "op"), Value: value.Draw(t, "item")}
				open[thread] = span{call: call, from: now}
				checker.Add(call)
			}
		}
		assert.Equal(t, explains(nil, capacity, done), possible)
	})
}

func TestOnlyOverlappingCallsMayBeReordered(t *testing.T) {
	one, two := Event{Thread: 0, Value: 1}, Event{Thread: 1, Value: 2}
	oneDone, twoDone := Event{Thread: 0, Return: true}, Event{Thread: 1, Return: true}
	getsTwo := func(history ...Event) bool {
		c := NewChecker(2)
		for _, e := range append(history, Event{Op: Dequeue}) {
			assert.True(t, c.Add(e))
		}
		return c.Add(Event{Op: Dequeue, Return: true, Value: 2})
	}
	assert.True(t, getsTwo(one, two, oneDone, twoDone))
	assert.False(t, getsTwo(one, oneDone, two, twoDone))
}
