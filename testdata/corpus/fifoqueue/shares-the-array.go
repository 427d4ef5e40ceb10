// want: race|contract
// Two enqueuers append into the same spare room of one array.

package fifoqueue

import (
	"errors"
	"fmt"
	"sync/atomic"
)

type Queue struct {
	items    atomic.Pointer[[]int]
	capacity int
}

func New(capacity int) *Queue {
	q := &Queue{capacity: capacity}
	items := make([]int, 0, capacity)
	q.items.Store(&items)
	return q
}

func (q *Queue) Enqueue(item int) error {
	for {
		old := q.items.Load()
		if len(*old) == q.capacity {
			return fmt.Errorf("no room for %d", item)
		}
		if longer := append(*old, item); q.items.CompareAndSwap(old, &longer) {
			return nil
		}
	}
}

func (q *Queue) Dequeue() (int, error) {
	for {
		old := q.items.Load()
		if len(*old) == 0 {
			return -1, errors.New("nothing to dequeue")
		}
		if rest := (*old)[1:]; q.items.CompareAndSwap(old, &rest) {
			return (*old)[0], nil
		}
	}
}

func (q *Queue) Peek() (int, error) {
	if items := *q.items.Load(); len(items) > 0 {
		return items[0], nil
	}
	return -1, errors.New("nothing to see")
}
