// want: efficient
// Each phase has a channel, which the last thread closes.

package barrier

type gate struct {
	left int
	open chan struct{}
}

type Barrier struct {
	n     int
	gates chan gate
}

func New(n int) Barrier {
	b := Barrier{n, make(chan gate, 1)}
	b.gates <- gate{n, make(chan struct{})}
	return b
}

func (b Barrier) Wait(int) {
	g := <-b.gates
	if g.left--; g.left == 0 {
		b.gates <- gate{b.n, make(chan struct{})}
		close(g.open)
		return
	}
	b.gates <- g
	<-g.open
}
