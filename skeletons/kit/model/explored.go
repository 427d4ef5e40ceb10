package model

import "fmt"

// An explorer is the *testing.T of a test that runs under the explorer.
type explorer interface {
	// ExploresScenario reports whether this run is for the scenario. If so, memory
	// holds what the scenario's earlier runs left there.
	ExploresScenario(name string, lockFree bool) (memory *any, chosen bool)
	// RunPhase runs the goroutines together, and returns once they have all ended.
	RunPhase(goroutines int, body func(goroutine int), mayWait func() bool)
	// BetweenCalls precedes each call, and lets other goroutines go first.
	BetweenCalls()
	// BeginCall and EndCall are told of the running goroutine's calls, and of the
	// history's hash after each event.
	BeginCall(text string, history uint64)
	EndCall(result fmt.Stringer, history uint64)
	// EndScenario ends the run, as a failure unless that is "". It does not return.
	EndScenario(failure string)
	// Unobserved runs code without the explorer's noticing.
	Unobserved(f func())
	Settle()
}

// A plan is what the runs of one scenario share.
type plan struct {
	phases []phase
	start  *History
}

func (s subject) explore(x explorer, scenario string, lockFree bool) error {
	memory, chosen := x.ExploresScenario(scenario, lockFree)
	if !chosen {
		return nil
	}
	p, known := (*memory).(plan)
	if !known {
		phases, err := s.parse(scenario, !lockFree)
		if err != nil {
			return err
		}
		p = plan{phases, s.start(x.Unobserved)}
		*memory = p
	}
	object, h := s.create(), p.start
	perform := func(goroutine int, c call) {
		op := s.ops[c.op]
		if !lockFree {
			h = h.Call(goroutine, op.name, c.arg)
		}
		x.BeginCall(c.text, h.hash)
		result := op.call(object, c.arg)
		if !lockFree {
			h = h.Return(goroutine, result)
		}
		x.EndCall(result, h.hash)
		if !h.Linearizable() {
			x.EndScenario(impossible(c, result))
		}
	}
	for _, goroutines := range p.phases {
		x.RunPhase(len(goroutines), func(g int) {
			for _, c := range goroutines[g] {
				x.BetweenCalls()
				perform(g, c)
			}
		}, func() bool { return !lockFree && h.MayWait() })
	}
	x.EndScenario("")
	return nil
}

// impossible words a return that made a history not linearizable.
func impossible(c call, result Result) string {
	if len(result) == 0 {
		return c.text + " returned, which the model allows in no order of these calls"
	}
	return fmt.Sprintf("%s returned %v, which the model allows in no order of these calls", c.text, result)
}
