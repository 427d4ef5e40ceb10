// Package explore decides whether a lock keeps its promises, by running its
// rewritten copy under schedules of its own choosing.
//
// Small scenarios are searched completely and larger ones from fixed seeds.
// Budgets are in steps, so the findings are the same on every machine. A fault
// is replayed, shrunk and confirmed before it is reported.
//
// The package is shipped in handouts and uses only the standard library. It
// runs one program at a time, and is not safe for concurrent use.
package explore

import (
	"fmt"
	"slices"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// An explorer holds what the scenarios of one part share.
type explorer struct {
	run  *run
	part spec.Part
	lore sim.Lore
	// patience is as in schedule.
	patience int
	// loops is by site.
	loops  map[int]loopRecord
	failed map[spec.Check]*spec.Finding
	// guardedRace means that the failed race check is about the guarded data.
	guardedRace bool
	// ruined means that a fault has been found that would spoil larger scenarios.
	ruined bool
	// gaveUp says why the program cannot be explored.
	gaveUp   string
	coverage []spec.Coverage
	// runs and dismissed count the current scenario's runs, and its faults that
	// turned out to be none.
	runs, dismissed int
}

func newExplorer(p sim.Program, part spec.Part) *explorer {
	return &explorer{run: newRun(p, part), part: part, loops: map[int]loopRecord{}, failed: map[spec.Check]*spec.Finding{}}
}

// Check explores the scenarios in order, and returns a finding for each of
// part.Correctness. The first carries the coverage. Checks are inconclusive if
// the program turns out to do something that the explorer cannot follow.
func Check(p sim.Program, part spec.Part, plan []Scenario) []spec.Finding {
	x := newExplorer(p, part)
	defer x.run.m.Close()
	for _, s := range plan {
		sc, err := s.parse(part.Kind)
		if err != nil {
			x.gaveUp = fmt.Sprintf("the scenario %q is faulty: %v", s.Name, err)
		}
		if x.gaveUp != "" {
			break
		}
		if s.Wide && !p.Hints.SixteenBits || x.ruined && sc.severalLocks() {
			continue
		}
		budget := s.Budget
		if x.ruined {
			budget /= 4
		}
		x.explore(s.Name, sc, max(s.Runs, 1), budget)
	}
	return x.findings()
}

func (x *explorer) explore(name string, sc *scene, runs, budget int) {
	x.runs, x.dismissed = 0, 0
	start := x.run.steps()
	covered := spec.Coverage{Scenario: name}
	if sc.mode == Every {
		x.search(sc, budget, &covered)
	} else {
		x.sample(sc, runs, start+budget)
	}
	covered.Runs, covered.Steps = x.runs, x.run.steps()-start
	x.coverage = append(x.coverage, covered)
}

// maxRestarts bounds how often a scenario starts again with new lore.
const maxRestarts = 40

func (x *explorer) search(sc *scene, budget int, covered *spec.Coverage) {
	for restarts := 0; restarts < maxRestarts && x.gaveUp == ""; restarts++ {
		s := &search{explorer: x, base: schedule{scene: sc, lore: x.lore},
			graph: graph{byHash: map[uint64]*node{}}}
		start := x.run.steps()
		if !s.cover(start + budget) {
			budget = max(budget-(x.run.steps()-start), budget/2)
			continue
		}
		s.audit(x.run.steps() + budget/2)
		covered.States, covered.Complete = len(s.nodes), s.complete()
		if s.drifted {
			covered.Note = "retry counts, clock readings and random numbers were sampled"
		}
		return
	}
}

func (x *explorer) sample(sc *scene, runs, limit int) {
	for seed := 0; seed < runs && x.runs < runs+maxRestarts && x.run.steps() < limit && x.gaveUp == ""; x.runs++ {
		x.run.play(schedule{scene: sc, lore: x.lore, patience: x.patience, seed: uint64(seed), moves: []move{{kind: moveDrive}}},
			options{limit: limit})
		if x.digest() {
			seed++
		}
	}
}

// hasNews reports whether the run has shown a fault of a check that has not
// failed yet.
func (x *explorer) hasNews() bool { return slices.ContainsFunc(x.run.faults, x.isNews) }

func (x *explorer) isNews(f fault) bool {
	// Ruling out a doubt is slow, so a scenario gets only so many tries.
	const mostDismissed = 4
	return x.failed[f.check] == nil && (f.doubt == noDoubt || x.dismissed < mostDismissed)
}

// digest takes note of what the last run showed, which may take further runs.
// It returns false if the run was cut short, by new lore or for good.
func (x *explorer) digest() bool {
	r := x.run
	if r.m.Unsupported != "" {
		x.gaveUp = r.m.Unsupported
		return false
	}
	lore, learned := r.m.Lesson()
	if learned {
		x.lore = lore
	}
	if !x.hasNews() {
		return !learned
	}
	original, taken := r.with(r.moves), r.taken()
	for _, f := range slices.Clone(r.faults) {
		if x.isNews(f) {
			x.investigate(f, original, taken)
		}
	}
	r.faults = r.faults[:0]
	return !learned
}

// learnPatience records that a thread left a loop after spinning for so long.
func (x *explorer) learnPatience(steps int) {
	if steps > x.patience && steps <= spinPatience {
		x.patience = steps + steps/8 + 8
	}
}
