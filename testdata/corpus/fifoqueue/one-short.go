// want: contract
// It is full one item early.

package fifoqueue

import (
	"errors"
	"sync"
)

var (
	ErrFull  = errors.New("full")
	ErrEmpty = errors.New("empty")
)

type Queue struct {
	sync.Mutex
	ring       []int
	head, tail int
}

func New(capacity int) *Queue { return &Queue{ring: make([]int, capacity)} }

func (q *Queue) Enqueue(item int) error {
	q.Lock()
	defer q.Unlock()
	next := (q.tail + 1) % len(q.ring)
	if next == q.head {
		return ErrFull
	}
	q.ring[q.tail], q.tail = item, next
	return nil
}

func (q *Queue) Dequeue() (int, error) {
	q.Lock()
	defer q.Unlock()
	if q.head == q.tail {
		return 0, ErrEmpty
	}
	item := q.ring[q.head]
	q.head = (q.head + 1) % len(q.ring)
	return item, nil
}

func (q *Queue) Peek() (int, error) {
	q.Lock()
	defer q.Unlock()
	if q.head == q.tail {
		return 0, ErrEmpty
	}
	return q.ring[q.head], nil
}
