// want: efficient
// A linked list with a lock at each end, and an atomic count.

package fifoqueue

import (
	"errors"
	"sync"
	"sync/atomic"
)

var (
	ErrFull  = errors.New("full")
	ErrEmpty = errors.New("empty")
)

type node[T any] struct {
	value T
	next  *node[T]
}

type queue[T any] struct {
	front, back sync.Mutex
	head, tail  *node[T] // head is a dummy
	count       atomic.Int64
	capacity    int64
}

func New(capacity int) *queue[int] {
	dummy := new(node[int])
	return &queue[int]{head: dummy, tail: dummy, capacity: int64(capacity)}
}

func (q *queue[T]) Enqueue(value T) error {
	q.back.Lock()
	defer q.back.Unlock()
	if q.count.Load() == q.capacity {
		return ErrFull
	}
	q.tail.next = &node[T]{value: value}
	q.tail = q.tail.next
	q.count.Add(1)
	return nil
}

func (q *queue[T]) first(remove bool) (value T, err error) {
	q.front.Lock()
	defer q.front.Unlock()
	if q.count.Load() == 0 {
		return value, ErrEmpty
	}
	value = q.head.next.value
	if remove {
		q.head = q.head.next
		q.count.Add(-1)
	}
	return value, nil
}

func (q *queue[T]) Dequeue() (T, error) { return q.first(true) }
func (q *queue[T]) Peek() (T, error)    { return q.first(false) }
