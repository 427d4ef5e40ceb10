package cost

import (
	"errors"
	"fmt"
	"time"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// contests returns the share of releases that a waiter on the holder's node
// wins, when two wait on each of two nodes. Each contest is run twice, with the
// holder on either node and all else the same, so a lock that ignores nodes
// scores exactly a half. Holds last from shortest steps to a few hundred.
func (j judge) contests(pairs, shortest int) (local float64, last *simulation, err error) {
	const perNode = 3
	wins := 0
	for pair := range pairs {
		random := sim.Rand(pair)
		waiters := []int{1, 2, perNode + 1, perNode + 2}
		for i := range waiters {
			k := random.IntN(i + 1)
			waiters[i], waiters[k] = waiters[k], waiters[i]
		}
		holdSteps := shortest + random.IntN(12<<random.IntN(5))
		for _, holder := range []int{0, perNode} {
			s, err := simulate(j.m, j.program, workload{size: spec.Size{Threads: 2 * perNode, PerNode: perNode},
				ids: append([]int{holder}, waiters...), once: true, hold: time.Hour, holdSteps: holdSteps, uniform: true, seed: uint64(pair)})
			if err == nil {
				err = s.run(roomy, func() bool { return len(s.order) == 2 })
			}
			if err != nil {
				return 0, nil, err
			}
			wins, last = wins+1-s.crossings, s
		}
	}
	return float64(wins) / float64(2*pairs), last, nil
}

func (j judge) nodeAffinity() (verdict, error) {
	const mostCrossing = 0.43
	local, s, err := j.contests(150, 8)
	if err != nil {
		return verdict{}, err
	}
	message := fmt.Sprintf("With as many waiters on another node as on the holder's, %.0f%% of hand-overs crossed nodes; a flat lock's share is 50%%.", 100*(1-local))
	if 1-local > mostCrossing {
		return s.blame(byLooks, message,
			"Read the owner's node from the lock word, and sleep several times longer when it is not your own."), nil
	}
	return j.feedsEveryNode(message)
}

// feedsEveryNode keeps a lock busy but not saturated, so that it is often free
// when a remote waiter wakes.
func (j judge) feedsEveryNode(message string) (verdict, error) {
	const perNode, handOvers, enough = 2, 4000, 3
	for _, ids := range [][]int{{0, 1, 2, 3}, {3, 2, 1, 0}} {
		s, err := simulate(j.m, j.program, workload{size: spec.Size{Threads: len(ids), PerNode: perNode}, ids: ids,
			hold: 100 * time.Microsecond, think: 300 * time.Microsecond, skip: true})
		if err != nil {
			return verdict{}, err
		}
		if err = s.run(roomy/4, func() bool { return s.crossings >= enough || s.entries >= handOvers }); err != nil && !errors.Is(err, errTooLong) {
			return verdict{}, err
		}
		if s.crossings < enough && err != nil && s.entries < handOvers/10 {
			return verdict{}, err
		}
		if s.crossings == 0 {
			return s.blame(byLooks, fmt.Sprintf("Node %d starves: node %d took the lock %d times in a row, over %v, although the lock was often free.",
				s.nodeOf(len(ids)-1), s.nodeOf(0), s.entries, s.now.Round(time.Millisecond)),
				"A remote waiter should sleep longer, but for a bounded time, and then take the lock if it is free."), nil
		}
	}
	return verdict{ok: true, message: message + " No node starved."}, nil
}

func (j judge) localFirst() (verdict, error) {
	const advice = "Unlock should keep the global lock and release only the node's own while a thread of that node waits, up to the limit."
	local, s, err := j.contests(12, 120)
	if err != nil {
		return verdict{}, err
	}
	if local < 0.75 {
		return s.blame(byLooks, fmt.Sprintf("With threads waiting on both nodes, the lock passed to the holder's own node in %.0f%% of hand-overs; a flat lock's share is 50%%.", 100*local), advice), nil
	}
	// It must go on doing so once each node has reached its limit.
	const nodes, warmUp, measured = 3, 3 * (spec.MaxLocalPasses + 2), 90
	ids := []int{0, 2, 4, 1, 3, 5}
	if s, err = simulate(j.m, j.program, workload{size: spec.Size{Threads: len(ids), PerNode: 2}, ids: ids,
		hold: 10 * time.Millisecond, holdSteps: 200, skip: true}); err != nil {
		return verdict{}, err
	}
	for _, entries := range []int{warmUp, measured} {
		s.startCounting()
		if err := s.run(roomy, func() bool { return s.entries >= entries }); err != nil {
			return verdict{}, err
		}
	}
	local = 1 - s.each(s.crossings)
	message := fmt.Sprintf("With %d busy nodes, %.0f%% of hand-overs stayed on the holder's node.", nodes, 100*local)
	if local < 0.45 {
		return s.blame(byTransfers, message, advice+" The count towards the limit starts again whenever the global lock is taken."), nil
	}
	return verdict{ok: true, message: message}, nil
}
