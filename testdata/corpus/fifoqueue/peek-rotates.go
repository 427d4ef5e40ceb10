// want: contract
// A buffered channel, whose Peek puts the item back at the wrong end.

package fifoqueue

import "errors"

var (
	ErrFull  = errors.New("full")
	ErrEmpty = errors.New("empty")
)

type Queue chan int

func New(capacity int) Queue { return make(Queue, capacity) }

func (q Queue) Enqueue(item int) error {
	select {
	case q <- item:
		return nil
	default:
		return ErrFull
	}
}

func (q Queue) Dequeue() (int, error) {
	select {
	case item := <-q:
		return item, nil
	default:
		return 0, ErrEmpty
	}
}

func (q Queue) Peek() (int, error) {
	item, err := q.Dequeue()
	if err == nil {
		err = q.Enqueue(item)
	}
	return item, err
}
