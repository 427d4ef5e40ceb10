// Package fifoqueue is a bounded first-in, first-out queue under one lock.
package fifoqueue

import (
	"errors"
	"sync"
)

// The errors of a Queue.
var (
	ErrFull  = errors.New("fifoqueue: full")
	ErrEmpty = errors.New("fifoqueue: empty")
)

// A Queue holds up to a fixed number of ints, and is safe for concurrent use.
// No call waits for room or for an item.
//
// Each method is one critical section, from its first look at the queue to its
// last, so each takes effect at one instant: the queue is linearizable. The
// unlock is deferred, so no return path can forget it.
type Queue struct {
	mu    sync.Mutex
	ring  []int
	head  int // the index of the oldest item
	count int
}

// New returns an empty Queue with room for capacity items.
func New(capacity int) *Queue { return &Queue{ring: make([]int, capacity)} }

// Enqueue adds item at the back, or returns ErrFull.
func (q *Queue) Enqueue(item int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count == len(q.ring) {
		return ErrFull
	}
	q.ring[(q.head+q.count)%len(q.ring)] = item
	q.count++
	return nil
}

// Dequeue removes and returns the oldest item, or returns ErrEmpty.
func (q *Queue) Dequeue() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count == 0 {
		return 0, ErrEmpty
	}
	item := q.ring[q.head]
	q.head = (q.head + 1) % len(q.ring)
	q.count--
	return item, nil
}

// Peek returns the oldest item and leaves it there, or returns ErrEmpty.
func (q *Queue) Peek() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count == 0 {
		return 0, ErrEmpty
	}
	return q.ring[q.head], nil
}
