// Package model checks a concurrent object against a sequential model of it.
//
// A test states a [Spec]: how to make the object, how to call each operation,
// and what the operation would do if calls ran one at a time. [Spec.Check] then
// runs scenarios, and fails the test unless each history is linearizable: every
// call must seem to take effect at one moment between its start and its return
// (Herlihy and Wing, 1990).
//
// A scenario is text. Spaces separate a goroutine's calls, | separates goroutines
// that run together, and ; separates phases that run one after another:
//
//	Push(1); Pop | Pop Push(2); Pop Pop
//
// Under the explorer, each scenario is searched through every schedule. Under
// go test, it is run many times on real goroutines.
package model

import (
	"errors"
	"fmt"
	"strings"
)

// A Spec ties an object of type O to a model whose state has type S.
type Spec[O, S any] struct {
	// New makes the object, once for each run of a scenario.
	New func() O
	// Init is the model's first state. A state is plain data: numbers, strings,
	// and slices, maps, arrays and structs of those.
	Init S
	Ops  []Op[O, S]
}

// An Op is one operation of the object.
type Op[O, S any] struct {
	// Name is how scenarios spell it.
	Name string
	// TakesArg means that it is spelt with a number, as in Push(1).
	TakesArg bool
	// Call performs it on the object, and returns [Got] of its results, or nil.
	Call func(object O, arg int) Result
	// Step performs it on the model, and may change the state that it is given.
	// It returns [Returns], or nil if the call must wait in this state. A call
	// that may go several ways returns them all.
	Step func(state S, arg int) []Outcome[S]
}

// A Result is what a call returned. Results are compared as they print, and
// errors by the text of the innermost one that they wrap.
type Result []any

// Got makes a Result, as in Got(s.Pop()).
func Got(values ...any) Result { return values }

// String returns the values with commas between them.
func (r Result) String() string {
	texts := make([]string, len(r))
	for i, value := range r {
		switch value := value.(type) {
		case nil:
			texts[i] = "nil"
		case error:
			for errors.Unwrap(value) != nil {
				value = errors.Unwrap(value)
			}
			texts[i] = fmt.Sprintf("the error %q", value)
		case string:
			texts[i] = fmt.Sprintf("%q", value)
		default:
			texts[i] = fmt.Sprint(value)
		}
	}
	return strings.Join(texts, ", ")
}

// An Outcome is one way in which the model lets a call end.
type Outcome[S any] struct {
	State  S
	Result Result
}

// Returns is the outcome of a call that leaves the model in a state and returns
// some values.
func Returns[S any](state S, values ...any) []Outcome[S] { return []Outcome[S]{{state, values}} }

// T is what this package needs of a *testing.T.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Check fails the test if a scenario can have a history that is not
// linearizable, or can leave a call waiting that the model would let return. A
// scenario ends early if all of its remaining calls rightly wait.
func (s Spec[O, S]) Check(t T, scenarios ...string) {
	t.Helper()
	s.subject().run(t, scenarios, false)
}

// CheckLockFree fails the test unless, wherever some goroutines of a scenario are
// suspended, the others still finish their calls. It needs no Step and checks no
// result. Only the explorer can suspend a goroutine: go test just makes the calls.
func (s Spec[O, S]) CheckLockFree(t T, scenarios ...string) {
	t.Helper()
	s.subject().run(t, scenarios, true)
}

func (s subject) run(t T, scenarios []string, lockFree bool) {
	t.Helper()
	if len(scenarios) == 0 {
		t.Fatalf("model: there is no scenario to check")
	}
	for _, text := range scenarios {
		var err error
		if x, explored := t.(explorer); explored {
			err = s.explore(x, text, lockFree)
		} else {
			err = s.stress(text, lockFree)
		}
		if err != nil {
			t.Fatalf("%v", err)
		}
	}
}
