// want: correct
// One goroutine owns the items, and runs what it is sent.

package fifoqueue

import "errors"

var (
	ErrFull  = errors.New("full")
	ErrEmpty = errors.New("empty")
)

type Queue struct {
	calls    chan func(items []int) []int
	capacity int
}

func New(capacity int) *Queue {
	q := &Queue{make(chan func([]int) []int), capacity}
	go func() {
		var items []int
		for call := range q.calls {
			items = call(items)
		}
	}()
	return q
}

func (q *Queue) Enqueue(item int) error {
	reply := make(chan error)
	q.calls <- func(items []int) []int {
		if len(items) == q.capacity {
			reply <- ErrFull
			return items
		}
		reply <- nil
		return append(items, item)
	}
	return <-reply
}

func (q *Queue) front(drop int) (int, error) {
	reply := make(chan int, 1)
	q.calls <- func(items []int) []int {
		defer close(reply)
		if len(items) == 0 {
			return items
		}
		reply <- items[0]
		return items[drop:]
	}
	if item, ok := <-reply; ok {
		return item, nil
	}
	return 0, ErrEmpty
}

func (q *Queue) Dequeue() (int, error) { return q.front(1) }
func (q *Queue) Peek() (int, error)    { return q.front(0) }
