// Package fifoqueue is a bounded first-in, first-out queue.
//
// README.md says how it works and what it may use. Keep New and the methods as
// they are declared here; all the rest is yours to change.
package fifoqueue

import "errors"

// The errors of a Queue.
var (
	ErrFull  = errors.New("fifoqueue: full")
	ErrEmpty = errors.New("fifoqueue: empty")
)

// A Queue is safe for concurrent use. No call waits for room or for an item.
type Queue struct {
	// TODO: add the fields that you need.
}

// New returns an empty Queue with room for capacity items, at least 1.
func New(capacity int) *Queue {
	return &Queue{}
}

// Enqueue adds item at the back, or returns ErrFull.
func (q *Queue) Enqueue(item int) error {
	panic("TODO: write Enqueue in fifoqueue/fifoqueue.go")
}

// Dequeue removes and returns the oldest item, or returns ErrEmpty.
func (q *Queue) Dequeue() (int, error) {
	panic("TODO: write Dequeue in fifoqueue/fifoqueue.go")
}

// Peek returns the oldest item and leaves it there, or returns ErrEmpty.
func (q *Queue) Peek() (int, error) {
	panic("TODO: write Peek in fifoqueue/fifoqueue.go")
}
