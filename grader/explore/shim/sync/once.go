package sync

import "lockgrade/grader/explore/sim"

type Once struct {
	done  uint32
	mutex Mutex
}

func (o *Once) Do(f func()) {
	done := sim.WordAt(&o.done)
	if done.Begin().Get() != 0 {
		return
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if done.Get() == 0 {
		defer func() { done.Begin().Set(1) }()
		f()
	}
}

func OnceFunc(f func()) func() {
	once := sim.Made(0, new(Once))
	return func() { once.Do(f) }
}

func OnceValue[T any](f func() T) func() T {
	var v T
	run := OnceFunc(func() { v = f() })
	return func() T { run(); return v }
}

type WaitGroup struct{ count int64 }

func (g *WaitGroup) Add(delta int) {
	w := sim.WordAt(&g.count).Begin()
	w.Set(w.Get() + int64(delta))
	if g.count < 0 {
		panic("sync: negative WaitGroup counter")
	}
	if g.count == 0 {
		w.Waiters().Wake(everyone)
	}
	w.Say(sim.Ordinary, "%s's counter becomes %d", uint64(g.count))
}

func (g *WaitGroup) Done() { g.Add(-1) }

func (g *WaitGroup) Go(f func()) {
	g.Add(1)
	sim.Go(func() {
		f()
		g.Done()
	})
}

func (g *WaitGroup) Wait() {
	if w := sim.WordAt(&g.count).Begin(); w.Get() != 0 {
		w.Waiters().Join()
		w.Say(sim.Ordinary, "waits for %s")
		w.Waiters().Sleep()
	}
}
