// Package linear checks histories of a bounded FIFO queue for linearizability.
//
// It works online, one event at a time, and keeps every way in which the calls
// so far could have taken effect. That set is all that matters about the past,
// so the explorer can fold histories that lead to the same one.
package linear

import (
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
)

// An Op is a queue method.
type Op uint8

// The queue's methods.
const (
	Enqueue Op = iota
	Dequeue
	Peek
)

// An Event is a call or, with Return set, the end of the thread's last call.
type Event struct {
	Thread int
	Op     Op
	Return bool
	// Value is the argument of a call to Enqueue, or the result of a Dequeue or
	// Peek that succeeded.
	Value int
	// Failed means that the call returned an error: the queue was full or empty.
	Failed bool
}

// A world is one order in which calls may have taken effect.
type world struct {
	items []int
	// results holds the returns owed to pending calls that have taken effect,
	// sorted by thread.
	results []Event
}

func (w world) key() string {
	var b []byte
	for _, item := range w.items {
		b = append(strconv.AppendInt(b, int64(item), 36), ',')
	}
	for _, r := range w.results {
		b = strconv.AppendInt(append(b, ';'), int64(r.Thread), 36)
		b = strconv.AppendInt(append(b, '='), int64(r.Value), 36)
		if r.Failed {
			b = append(b, '!')
		}
	}
	return string(b)
}

func (w world) find(thread int) (int, bool) {
	return slices.BinarySearchFunc(w.results, thread, func(e Event, t int) int { return e.Thread - t })
}

// after returns the world in which call has taken effect next.
func (w world) after(call Event, capacity int) world {
	result := Event{Thread: call.Thread}
	switch {
	case call.Op == Enqueue && len(w.items) < capacity:
		w.items = append(slices.Clip(w.items), call.Value)
	case call.Op == Enqueue || len(w.items) == 0:
		result.Failed = true
	case call.Op == Dequeue:
		result.Value, w.items = w.items[0], w.items[1:]
	default:
		result.Value = w.items[0]
	}
	at, _ := w.find(call.Thread)
	w.results = slices.Insert(slices.Clone(w.results), at, result)
	return w
}

// A Checker follows one history.
type Checker struct {
	capacity int
	pending  []Event
	worlds   map[string]world
}

// NewChecker returns a checker for an empty queue.
func NewChecker(capacity int) *Checker {
	return &Checker{capacity: capacity, worlds: map[string]world{"": {}}}
}

// Add records an event and reports whether the history is still linearizable.
func (c *Checker) Add(e Event) bool {
	if !e.Return {
		c.pending = append(c.pending, e)
		return true
	}
	if e.Op == Enqueue || e.Failed {
		e.Value = 0
	}
	next, seen := map[string]world{}, c.worlds
	for todo := slices.Collect(maps.Values(seen)); len(todo) > 0; todo = todo[1:] {
		w := todo[0]
		if at, done := w.find(e.Thread); done {
			if r := w.results[at]; r.Value == e.Value && r.Failed == e.Failed {
				w.results = slices.Delete(slices.Clone(w.results), at, at+1)
				next[w.key()] = w
			}
			continue
		}
		for _, call := range c.pending {
			if _, done := w.find(call.Thread); done {
				continue
			}
			after := w.after(call, c.capacity)
			key := after.key()
			if _, ok := seen[key]; !ok {
				seen[key] = after
				todo = append(todo, after)
			}
		}
	}
	c.worlds = next
	c.pending = slices.DeleteFunc(c.pending, func(call Event) bool { return call.Thread == e.Thread })
	return len(next) > 0
}

// Hash is equal for checkers that have the same pending calls and will judge
// all further events alike.
func (c *Checker) Hash() uint64 {
	var sum uint64
	for key := range c.worlds {
		h := fnv.New64a()
		h.Write([]byte(key))
		sum += h.Sum64() * (h.Sum64()>>29 | 1)
	}
	return sum
}
