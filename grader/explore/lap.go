package explore

import (
	"fmt"

	"lockgrade/grader/spec"
)

// goRound repeats the schedule's loop. It fails the run if every lap is fair,
// ends where it began, and leaves somebody waiting who should not be.
func (r *run) goRound() {
	prefix := len(r.log)
	defer func(log []move) { r.log = log }(r.log[:prefix:prefix])
	r.log = nil
	r.m.Remark("from here on, these steps repeat for ever", true)
	start, draws := r.hash(), r.m.Draws
	waiting := r.callers(0, verb.waits)
	var served, moved mask
	for range max(r.laps, 1) {
		var obliged mask
		moved = 0
		for _, mv := range r.loop {
			for _, t := range r.m.Threads {
				if r.movable(t) && (r.busy(t) || r.holds(&r.actors[t.ID])) {
					obliged |= only(t.ID)
				}
			}
			if r.stopped() || int(mv.thread) >= len(r.m.Threads) || !r.movable(r.m.Threads[mv.thread]) {
				return
			}
			r.make(mv)
			if moved |= only(int(mv.thread)); r.outcome.kind == entered {
				served |= only(int(r.outcome.actor))
			}
		}
		if r.stopped() || r.hash() != start || obliged&^moved != 0 {
			return
		}
	}
	r.loopState = start
	if starving := waiting & moved &^ served; served != 0 && starving != 0 {
		r.fail(fault{check: spec.CheckFairness, fatal: true, doubt: doubtLoop, threads: starving,
			message: fmt.Sprintf("Thread %d starves: it keeps running but never enters, while %s again and again.",
				r.actors[starving.first()].id, lower(r.subject(served, "enters", "enter")))})
		return
	}
	// Random backoff breaks a tie in the end, though a scheduler could keep it.
	if s, actors := r.stall(); served == 0 && s != noStall && s.check() == spec.CheckProgress && (r.m.Draws == draws || !r.m.UsedRMW) {
		r.fail(fault{check: spec.CheckProgress, fatal: true, doubt: doubtLoop, threads: actors | moved,
			message: r.subject(actors, "keeps", "keep") + " running but can go round like this for ever, with nobody getting through: a livelock."})
	}
}
