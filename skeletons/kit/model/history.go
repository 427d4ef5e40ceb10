package model

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"reflect"
	"slices"
)

// A History is the calls and returns so far, for a caller that runs the
// goroutines itself. It never changes: each event gives a new one. Histories
// that come from one call of [Spec.Start] are not safe for concurrent use.
//
// It keeps not the events but every configuration that they allow, as in
// just-in-time linearization (Lowe, "Testing for linearizability", 2017): a
// call takes effect no sooner than some return needs it to.
type History struct {
	table   *table
	pending []pendingCall // sorted by goroutine
	configs []config
	hash    uint64
}

type pendingCall struct{ goroutine, op, arg int }

// A config is one order in which calls may have taken effect.
type config struct {
	state *state
	// owed has the results of the pending calls that have taken effect, sorted by goroutine.
	owed []owedResult
}

type owedResult struct {
	goroutine int
	result    string
}

// A state is a state of the model, with its type hidden in step.
type state struct {
	key  string
	step func(op, arg int) []effect
}

// An effect is an Outcome.
type effect struct {
	state  *state
	result string
}

// A table is what the histories of one Spec share. The explorer meets the same
// event in the same history again and again, so the answers are kept.
type table struct {
	ops  map[string]int
	next map[event]*History
	// guard runs the model's own code.
	guard func(func())
}

type event struct {
	history  uint64
	call     pendingCall
	returned bool
	result   string
}

// maxRemembered bounds a table's memory on a long history that never repeats.
const maxRemembered = 1 << 16

// Start returns the history in which nothing has happened.
func (s Spec[O, S]) Start() *History { return s.subject().start(unguarded) }

func unguarded(f func()) { f() }

func (s subject) start(guard func(func())) *History {
	t := &table{ops: map[string]int{}, next: map[event]*History{}, guard: guard}
	for i, op := range s.ops {
		t.ops[op.name] = i
	}
	return t.history(nil, []config{{state: s.stateOf(clone(s.initial))}})
}

func (s subject) stateOf(value any) *state {
	return &state{key: string(appendKey(nil, reflect.ValueOf(value).Elem())), step: func(op, arg int) []effect {
		var effects []effect
		for _, o := range s.ops[op].step(clone(value), arg) {
			effects = append(effects, effect{s.stateOf(o.State), o.Result.String()})
		}
		return effects
	}}
}

func (t *table) history(pending []pendingCall, configs []config) *History {
	hashOf := func(key []byte) uint64 {
		h := fnv.New64a()
		h.Write(key)
		// FNV is too nearly linear for its values to be added up as they are.
		sum := h.Sum64()
		return (sum ^ sum>>32) * (sum>>29 | 1)
	}
	h := &History{table: t, pending: pending, configs: configs}
	h.hash = hashOf(appendKey([]byte("pending"), reflect.ValueOf(pending)))
	for _, c := range configs {
		h.hash += hashOf(c.key())
	}
	return h
}

func (c config) key() []byte {
	key := appendText(nil, c.state.key)
	for _, o := range c.owed {
		key = appendText(binary.AppendVarint(key, int64(o.goroutine)), o.result)
	}
	return key
}

func (c config) find(goroutine int) (int, bool) {
	return slices.BinarySearchFunc(c.owed, goroutine, func(o owedResult, g int) int { return o.goroutine - g })
}

func (h *History) find(goroutine int) (int, bool) {
	return slices.BinarySearchFunc(h.pending, goroutine, func(c pendingCall, g int) int { return c.goroutine - g })
}

// after returns the history that follows an event, working it out only once.
func (h *History) after(e event, work func() *History) *History {
	t := h.table
	e.history = h.hash
	next := t.next[e]
	if next == nil {
		if len(t.next) >= maxRemembered {
			clear(t.next)
		}
		next = work()
		t.next[e] = next
	}
	return next
}

// Call adds that a goroutine, which is in no call, begins the named operation.
func (h *History) Call(goroutine int, op string, arg int) *History {
	index, known := h.table.ops[op]
	at, busy := h.find(goroutine)
	if !known || busy {
		panic(fmt.Sprintf("model: goroutine %d cannot call %s: there is no such Op, or its last call has not returned", goroutine, op))
	}
	c := pendingCall{goroutine, index, arg}
	return h.after(event{call: c}, func() *History {
		return h.table.history(slices.Insert(slices.Clone(h.pending), at, c), h.configs)
	})
}

// Return adds that a goroutine's call returns.
func (h *History) Return(goroutine int, result Result) *History {
	at, busy := h.find(goroutine)
	if !busy {
		panic(fmt.Sprintf("model: goroutine %d returns, but is in no call", goroutine))
	}
	text := result.String()
	return h.after(event{call: h.pending[at], returned: true, result: text}, func() *History {
		var configs []config
		h.table.guard(func() { configs = h.returning(goroutine, text) })
		return h.table.history(slices.Delete(slices.Clone(h.pending), at, at+1), configs)
	})
}

// returning lets pending calls take effect in every order until the goroutine's
// has, and keeps the configurations in which it has the given result.
func (h *History) returning(goroutine int, result string) []config {
	var kept []config
	todo, seen := slices.Clone(h.configs), map[string]bool{}
	for _, c := range todo {
		seen[string(c.key())] = true
	}
	for ; len(todo) > 0; todo = todo[1:] {
		c := todo[0]
		if at, done := c.find(goroutine); done {
			if c.owed[at].result == result {
				kept = append(kept, config{c.state, slices.Delete(slices.Clone(c.owed), at, at+1)})
			}
			continue
		}
		for _, call := range h.pending {
			at, done := c.find(call.goroutine)
			if done {
				continue
			}
			for _, e := range c.state.step(call.op, call.arg) {
				next := config{e.state, slices.Insert(slices.Clone(c.owed), at, owedResult{call.goroutine, e.result})}
				if key := string(next.key()); !seen[key] {
					seen[key] = true
					todo = append(todo, next)
				}
			}
		}
	}
	return kept
}

// Linearizable reports whether some order of the calls explains every result.
func (h *History) Linearizable() bool { return len(h.configs) > 0 }

// MayWait reports whether, in some such order, the model makes every pending
// call wait. If not, one of them must return.
func (h *History) MayWait() bool {
	return h.after(event{call: pendingCall{op: -1}}, func() *History {
		var waiting []config
		h.table.guard(func() {
			waiting = slices.DeleteFunc(slices.Clone(h.configs), func(c config) bool {
				proceeds := func(call pendingCall) bool { return len(c.state.step(call.op, call.arg)) > 0 }
				return len(c.owed) > 0 || slices.ContainsFunc(h.pending, proceeds)
			})
		})
		return h.table.history(h.pending, waiting)
	}).Linearizable()
}

// Hash is equal for histories that judge all further events alike.
func (h *History) Hash() uint64 { return h.hash }
