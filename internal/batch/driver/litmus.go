package driver

import (
	"errors"
	"maps"
	"slices"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// A Litmus runs a program of kind barrier as a plain concurrent test: each
// thread calls Wait with its id, and when all have returned, Wait(-1) panics
// with the outcome.
type Litmus struct {
	Threads int
	// Fold stops at states whose hash has been seen. Without it every path is
	// followed to its end, so the program must not spin.
	Fold bool
}

type choice struct{ thread, way int }

// outcomes returns the sorted outcomes of all interleavings. A deadlock is the
// outcome "stuck", a data race adds "race", and a panic gives its message.
//
// It is deliberately the simplest search there is, and shares nothing with the
// explorer's but the machine.
func outcomes(p sim.Program, l Litmus) ([]string, error) {
	var (
		m           sim.Machine
		abstraction sim.Abstraction
		lock        spec.Lock
	)
	defer m.Close()
	found, seen := map[string]bool{}, map[uint64]bool{}
	for todo := [][]choice{nil}; len(todo) > 0; {
		path := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		size := spec.Size{Threads: l.Threads}
		m.Begin(sim.Options{Size: size, Abstraction: abstraction})
		for id := range l.Threads {
			m.Spawn(func() { lock.Wait(id) }).Pin()
		}
		m.SetUp(func() {
			p.Reset()
			lock = p.New(size)
			sim.Root("", lock.Root)
		})
		for _, c := range path {
			m.Step(m.Threads[c.thread], c.way, nil)
		}
		if last := len(path) - 1; last >= 0 && path[last].way+1 < m.Choices {
			todo = append(todo, append(slices.Clip(path[:last]), choice{path[last].thread, path[last].way + 1}))
		}
		if m.Race != nil {
			found["race"] = true
		}
		if refinement, refined := m.Refinement(); refined {
			abstraction, todo = refinement, [][]choice{nil}
			clear(seen)
			continue
		}
		if m.Unsupported != "" {
			return nil, errors.New(m.Unsupported)
		}
		if m.Panic == nil && l.Fold && seen[m.Hash()] {
			continue
		}
		seen[m.Hash()] = true
		before := len(todo)
		for _, t := range m.Threads {
			if t.Enabled() && m.Panic == nil {
				todo = append(todo, append(slices.Clip(path), choice{thread: t.ID}))
			}
		}
		if len(todo) == before {
			found[ending(&m, lock, l.Threads)] = true
		}
	}
	return slices.Sorted(maps.Keys(found)), nil
}

func ending(m *sim.Machine, lock spec.Lock, threads int) string {
	if m.Panic == nil && !slices.ContainsFunc(m.Threads[:threads], func(t *sim.Thread) bool { return !t.Done }) {
		m.Frozen = true
		for t := m.Spawn(func() { lock.Wait(-1) }); t.Enabled() && m.Panic == nil; {
			m.Step(t, 0, nil)
		}
	}
	if m.Panic == nil {
		return "stuck"
	}
	return m.Panic.Message
}
