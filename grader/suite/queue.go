package suite

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/explore/linear"
	"lockgrade/grader/spec"
)

func queueScenarios() []scenario {
	const progress, contract = spec.CheckProgress, spec.CheckContract
	return []scenario{
		{"one thread", contract, progress, fillAndDrain},
		{"2 threads", contract, progress, func(t *trial) { histories(t, 2) }},
		{"3 threads", contract, progress, func(t *trial) { histories(t, 3) }},
		{"two queues", contract, contract, twoQueues},
	}
}

// A history is a queue and the calls made on it.
type history struct {
	*trial
	queue    spec.Lock
	capacity int
	clock    crew.Counter
	// events has a list for each thread, so that recording orders nothing.
	events [][]stamped
}

type stamped struct {
	linear.Event
	at int64
}

func (t *trial) newHistory(threads, capacity int) *history {
	queue := t.factory(spec.Size{Threads: threads, Capacity: capacity})
	return &history{trial: t, queue: queue, capacity: capacity, events: make([][]stamped, threads)}
}

func (h *history) call(id int, op linear.Op) {
	called := stamped{linear.Event{Thread: id, Op: op}, h.clock.Add(1)}
	returned := called
	var err error
	switch op {
	case linear.Enqueue:
		// Items are distinct, and the first is 0, which is no sign of an empty slot.
		called.Value = int(called.at - 1)
		err = h.queue.Enqueue(called.Value)
	case linear.Dequeue:
		returned.Value, err = h.queue.Dequeue()
	case linear.Peek:
		returned.Value, err = h.queue.Peek()
	}
	returned.at, returned.Return, returned.Failed = h.clock.Add(1), true, err != nil
	h.events[id] = append(h.events[id], called, returned)
	h.Beat()
}

// check fails the trial if no order of the calls explains their results.
func (h *history) check() {
	events := slices.Concat(h.events...)
	slices.SortFunc(events, func(a, b stamped) int { return cmp.Compare(a.at, b.at) })
	checker := linear.NewChecker(h.capacity)
	for i, e := range events {
		if checker.Add(e.Event) {
			continue
		}
		trace := &spec.Trace{}
		for id := range h.events {
			trace.Threads = append(trace.Threads, fmt.Sprint("thread ", id))
		}
		for _, e := range events[:i+1] {
			trace.Steps = append(trace.Steps, spec.Step{Thread: e.Thread, Text: e.String()})
		}
		h.report(spec.Finding{
			Check: spec.CheckContract, Status: spec.Fail, Trace: trace,
			Message: fmt.Sprintf("thread %d's %v, and no order of the calls so far on a queue of capacity %d gives that", e.Thread, e, h.capacity),
		})
		return
	}
}

func (e stamped) String() string {
	name := map[linear.Op]string{linear.Enqueue: "Enqueue", linear.Dequeue: "Dequeue", linear.Peek: "Peek"}[e.Op]
	switch {
	case !e.Return && e.Op == linear.Enqueue:
		return fmt.Sprintf("calls Enqueue(%d)", e.Value)
	case !e.Return:
		return "calls " + name
	case e.Failed:
		return name + " returns an error"
	case e.Op == linear.Enqueue:
		return name + " returns nil"
	default:
		return fmt.Sprintf("%s returns %d", name, e.Value)
	}
}

// fillAndDrain goes past full and past empty, twice, so that a ring wraps.
func fillAndDrain(t *trial) {
	t.expect("a call did not return, as when the lock is kept on the full or the empty path")
	for _, capacity := range []int{1, 3} {
		h := t.newHistory(1, capacity)
		for _, count := range []int{1, capacity + 2, capacity + 2} {
			for range count {
				h.call(0, linear.Enqueue)
			}
			for range count {
				h.call(0, linear.Peek)
				h.call(0, linear.Dequeue)
			}
		}
		h.check()
	}
}

// histories keeps each history short enough to read.
func histories(t *trial, threads int) {
	const callsEach = 6
	ops := []linear.Op{linear.Enqueue, linear.Enqueue, linear.Dequeue, linear.Dequeue, linear.Peek}
	t.repeat(func() {
		h := t.newHistory(threads, 1+rand.N(3))
		t.Together(threads, func(id int) {
			for range callsEach {
				h.call(id, ops[rand.N(len(ops))])
				dawdle()
			}
		})
		h.check()
	})
}

func twoQueues(t *trial) {
	a, b := t.newHistory(1, 2), t.newHistory(1, 1)
	a.call(0, linear.Enqueue)
	for _, op := range []linear.Op{linear.Peek, linear.Enqueue, linear.Enqueue, linear.Dequeue, linear.Dequeue} {
		b.call(0, op)
		a.call(0, op)
	}
	a.check()
	b.check()
}
