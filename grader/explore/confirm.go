package explore

import (
	"slices"

	"lockgrade/grader/spec"
)

// investigate shrinks and confirms a fault, and reports it if it holds. Original
// is the schedule as it was given, and taken has its moves spelled out.
func (x *explorer) investigate(f fault, original, taken schedule) {
	// A token has to be copied by hand, so a longer schedule is kept as its seed.
	const mostMoves, mostToShrink = 100, 4000
	s := taken
	if len(s.moves) <= mostToShrink {
		s = x.shrink(s, f.check)
	}
	if len(s.moves) > mostMoves && len(original.moves) == 1 && original.moves[0].kind == moveDrive {
		s = original
	}
	if !x.confirms(s, f.check) {
		x.dismissed++
		return
	}
	finding := x.explain(s, f.check)
	x.failed[f.check] = &finding
	x.guardedRace = x.guardedRace || f.check == spec.CheckRace && x.run.m.Race.Variable == ""
	x.ruined = x.ruined || f.fatal
}

// shows reports whether playing a schedule ends in a fault of the check.
func (x *explorer) shows(s schedule, check spec.Check) bool {
	x.run.play(s, options{target: check})
	return x.run.fault(check) != nil
}

// confirms reports whether a schedule shows a fault beyond doubt.
func (x *explorer) confirms(s schedule, check spec.Check) bool {
	r := x.run
	if !x.shows(s, check) {
		return false
	}
	s = r.taken()
	switch r.fault(check).doubt {
	case doubtStall:
		// The fault was found by the last move, which was a rest.
		last := len(s.moves) - 1
		r.play(s.with(s.moves[:last]), options{target: check})
		r.generous = true
		if r.make(move{kind: moveLongRest, choice: s.moves[last].choice}); r.fault(check) != nil {
			return true
		}
		x.learnPatience(r.lateness)
		return false
	case doubtWaiter:
		return x.confirmsWaiters(s, check)
	case doubtLoop:
		steps := max(spinPatience, min(4*x.run.program.Hints.LargestConstant, longPatience))
		r.play(s, options{target: check, laps: steps/len(s.loop) + 1})
		return r.fault(check) != nil
	}
	return true
}

// confirmsWaiters reports whether the threads that a schedule's rests took for
// waiting had really got as far as they could.
func (x *explorer) confirmsWaiters(s schedule, check spec.Check) bool {
	const mostRests = 4 // that are worth a run each
	r := x.run
	long := move{kind: moveLongRest, count: int32(spinPatience + 2*s.patience)}
	patient := s.with(s.moves)
	var rests []int
	for i, mv := range s.moves {
		if mv.rests() {
			rests = append(rests, i)
			if len(s.moves) > 100 {
				long.count = int32(distrust + 2*s.patience)
			}
			patient.moves[i].kind, patient.moves[i].count = long.kind, long.count
		}
	}
	if x.shows(patient, check) {
		return true
	}
	// Longer rests may merely have left a waiter elsewhere in its loop, where
	// the later moves do not fit. So try each rest on its own.
	return len(rests) <= mostRests && !slices.ContainsFunc(rests, func(i int) bool {
		r.play(s.with(s.moves[:i+1]), options{target: check})
		returns := r.returns
		r.make(long)
		x.learnPatience(r.lateness)
		return r.returns > returns+len(r.actors)-len(s.scene.scripts) || r.lateness > basePatience
	})
}
