package model

// A subject is a Spec with its types hidden: an object is an *O and a state is an
// *S, each in an interface. Generic code is compiled again with every test that
// uses it, and so for every student, which is why all the work is done on this.
type subject struct {
	// create is nil if the Spec has no New.
	create  func() (object any)
	initial any
	ops     []operation
}

// An operation is an Op. Its functions are nil if the Op's are.
type operation struct {
	name     string
	takesArg bool
	call     func(object any, arg int) Result
	step     func(state any, arg int) []Outcome[any]
}

func (s Spec[O, S]) subject() subject {
	sub := subject{initial: &s.Init, ops: make([]operation, len(s.Ops))}
	if s.New != nil {
		sub.create = func() any { return new(s.New()) }
	}
	for i, op := range s.Ops {
		sub.ops[i] = operation{name: op.Name, takesArg: op.TakesArg}
		if op.Call != nil {
			sub.ops[i].call = func(object any, arg int) Result { return op.Call(*object.(*O), arg) }
		}
		if op.Step != nil {
			sub.ops[i].step = func(state any, arg int) (outcomes []Outcome[any]) {
				for _, o := range op.Step(*state.(*S), arg) {
					outcomes = append(outcomes, Outcome[any]{&o.State, o.Result})
				}
				return outcomes
			}
		}
	}
	return sub
}
