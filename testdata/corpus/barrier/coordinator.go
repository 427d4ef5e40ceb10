// want: correct
// A goroutine gathers the arrivals, and answers each on its own channel.

package barrier

type Barrier struct {
	arrive chan struct{}
	leave  []chan struct{}
}

func New(n int) *Barrier {
	b := &Barrier{arrive: make(chan struct{})}
	for range n {
		b.leave = append(b.leave, make(chan struct{}))
	}
	go func() {
		for {
			for range n {
				<-b.arrive
			}
			for _, c := range b.leave {
				c <- struct{}{}
			}
		}
	}()
	return b
}

func (b *Barrier) Wait(id int) {
	b.arrive <- struct{}{}
	<-b.leave[id]
}
