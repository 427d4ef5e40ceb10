package explore

import (
	"slices"

	"lockgrade/grader/spec"
)

// A shrinker makes a failing schedule easier to read: fewer threads first,
// then fewer switches, then fewer steps.
type shrinker struct {
	*explorer
	best      schedule
	check     spec.Check
	loopState uint64
	limit     int
}

func (x *explorer) shrink(s schedule, check spec.Check) schedule {
	const budget = 400_000
	if !x.shows(s, check) {
		return s
	}
	sh := shrinker{x, x.run.taken(), check, x.run.loopState, x.run.steps() + budget}
	for before := [3]int{}; before != weigh(sh.best.moves); {
		before = weigh(sh.best.moves)
		sh.dropThreads()
		sh.dropMoves()
		sh.joinMoves()
		sh.shorten()
	}
	return sh.best
}

func weigh(moves []move) [3]int {
	var threads mask
	steps := 0
	for _, mv := range moves {
		if !mv.rests() {
			threads |= only(int(mv.thread))
		}
		if steps += int(mv.count); mv.kind == moveLongRest {
			steps += longPatience
		} else if mv.kind == moveStep && mv.choice != 0 {
			steps++
		}
	}
	return [3]int{threads.count(), len(moves), steps}
}

// accept makes the moves the best so far if they still fail and weigh less.
func (sh *shrinker) accept(moves ...[]move) bool {
	r, s := sh.run, sh.best.with(moves...)
	if r.steps() > sh.limit || !sh.shows(s, sh.check) || len(s.loop) > 0 && r.loopState != sh.loopState {
		return false
	}
	now, before := weigh(r.log), weigh(sh.best.moves)
	if slices.Compare(now[:], before[:]) >= 0 {
		return false
	}
	sh.best = r.taken()
	return true
}

func (sh *shrinker) dropThreads() {
	for thread := range sh.best.scene.scripts {
		others := slices.DeleteFunc(slices.Clone(sh.best.moves), func(mv move) bool { return !mv.rests() && int(mv.thread) == thread })
		if len(others) < len(sh.best.moves) {
			sh.accept(others)
		}
	}
}

func (sh *shrinker) dropMoves() {
	for size := (len(sh.best.moves) + 1) / 2; size > 0; size /= 2 {
		for i := 0; i+size <= len(sh.best.moves); {
			if moves := sh.best.moves; !sh.accept(moves[:i], moves[i+size:]) {
				i += size
			}
		}
	}
}

// joinMoves tries to bring each move next to its thread's following one.
func (sh *shrinker) joinMoves() {
	for i := 0; i < len(sh.best.moves); i++ {
		moves := sh.best.moves
		gap := slices.IndexFunc(moves[i+1:], func(mv move) bool { return !mv.rests() && mv.thread == moves[i].thread })
		if moves[i].kind != moveStep || gap <= 0 {
			continue
		}
		j := i + 1 + gap
		if sh.accept(moves[:i+1], moves[j:j+1], moves[i+1:j], moves[j+1:]) || sh.accept(moves[:i], moves[i+1:j], moves[i:i+1], moves[j:]) {
			i--
		}
	}
}

func (sh *shrinker) shorten() {
	const nearby = 24 // a whole round of calls may be dropped at once
	for i := 0; i < len(sh.best.moves); i++ {
		moves := sh.best.moves
		try := func(mv move) bool { return mv != moves[i] && sh.accept(moves[:i], []move{mv}, moves[i+1:]) }
		mv := moves[i]
		if mv.kind == moveLongRest {
			try(move{kind: moveRest})
		}
		if mv.kind != moveStep {
			continue
		}
		improved := try(move{thread: mv.thread, count: mv.count})
		for mv.count = 1; !improved && mv.count < moves[i].count; mv.count += 1 + mv.count/nearby*mv.count/4 {
			improved = try(mv)
		}
	}
}
