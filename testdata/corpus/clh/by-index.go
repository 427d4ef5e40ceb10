// want: efficient
// Nodes are indexes into one padded slice.

package clh

import (
	"runtime"
	"sync/atomic"
)

type cell struct {
	locked uint32
	_      [31]uint32
}

type Lock struct {
	cells       []cell
	mine, ahead [][16]int32 // padded; only the first of each is used
	_           [64]byte
	tail        int32
}

func New(n int) *Lock {
	l := &Lock{cells: make([]cell, n+1), mine: make([][16]int32, n), ahead: make([][16]int32, n), tail: int32(n)}
	for id := range n {
		l.mine[id][0] = int32(id)
	}
	return l
}

func (l *Lock) Lock(id int) {
	mine := l.mine[id][0]
	atomic.StoreUint32(&l.cells[mine].locked, 1)
	ahead := atomic.SwapInt32(&l.tail, mine)
	l.ahead[id][0] = ahead
	for atomic.LoadUint32(&l.cells[ahead].locked) == 1 {
		runtime.Gosched()
	}
}

func (l *Lock) Unlock(id int) {
	atomic.StoreUint32(&l.cells[l.mine[id][0]].locked, 0)
	l.mine[id][0] = l.ahead[id][0]
}
