package explore

import "lockgrade/grader/explore/sim"

// drive makes the moves that the scene's mode picks from the seed.
func (r *run) drive() {
	random := sim.Rand(sim.Mix(r.seed, 1))
	if r.scene.mode == Random {
		r.driveAtRandom(&random)
	} else {
		r.driveCalmly(&random)
	}
}

func (r *run) cutOff() bool { return r.stopped() || r.limit > 0 && r.steps() > r.limit }

func restMove(random *sim.Rand) move { return move{kind: moveRest, choice: uint8(random.Uint64())} }

// driveCalmly starts one call at a time, and rests after each.
func (r *run) driveCalmly(random *sim.Rand) {
	var idle, holding []int
	for longHolds := 0; !r.cutOff(); {
		idle, holding = idle[:0], holding[:0]
		for i := range r.scene.scripts {
			switch a := &r.actors[i]; {
			case a.op != nil || r.m.Threads[i].Done:
			case r.holds(a) && r.scene.mode != Calm:
				holding = append(holding, i)
			default:
				idle = append(idle, i)
			}
		}
		if len(idle) == 0 {
			if idle = append(idle, holding...); len(idle) == 0 {
				return
			}
			if r.scene.mode == LongHold && longHolds == 0 {
				r.make(move{kind: moveLongRest})
				longHolds++
				continue
			}
		}
		next := idle[0]
		if r.scene.mode != LongHold { // which takes its threads in order
			next = idle[random.IntN(len(idle))]
		}
		r.make(step(next))
		if r.scene.mode == Unlucky {
			r.outrunLast()
		}
		r.make(restMove(random))
	}
}

// outrunLast gives all but the last thread a head start for a free lock.
func (r *run) outrunLast() {
	const headStart = 100 // steps each
	for turn, moved := 0, true; moved && turn < headStart; turn++ {
		moved = false
		for _, t := range r.m.Threads[:len(r.scene.scripts)-1] {
			if r.locks[0].holders() == 0 && r.busy(t) && t.Enabled() && !t.Stuck() && !r.stopped() {
				r.make(step(t.ID))
				moved = true
			}
		}
	}
}

// driveAtRandom gives random threads bursts of steps. Each run has its own
// temperament: the length of the bursts, how often it rests, and which threads
// are left behind for long stretches.
func (r *run) driveAtRandom(random *sim.Rand) {
	longestBurst := [...]int{1, 3, 8, 24}[random.IntN(4)]
	restEvery := [...]int{6, 24, 1 << 20}[random.IntN(3)]
	skew, reshuffleEvery := random.IntN(4), 10<<random.IntN(4)
	speeds := random.Uint64()
	for idle := 0; !r.cutOff(); {
		if random.IntN(reshuffleEvery) == 0 {
			speeds = random.Uint64()
		}
		t, unfinished := r.pick(random, speeds, skew)
		returns := r.returns
		switch {
		case !unfinished:
			r.make(restMove(random))
			return
		case t == nil || idle > 40*len(r.actors) || random.IntN(restEvery) == 0:
			r.make(restMove(random))
			idle = 0
		case r.patience > 0 && t.DriftSite() != 0 && t.Spinning() && random.IntN(8) == 0:
			r.make(move{kind: moveSpin, thread: int16(t.ID)})
		default:
			mv := step(t.ID)
			if random.IntN(4) == 0 {
				mv.choice = uint8(random.IntN(4))
			} else {
				mv.count += int32(random.IntN(longestBurst))
			}
			r.make(mv)
		}
		if idle++; r.returns != returns {
			idle = 0
		}
	}
}

// pick returns a thread that can get somewhere, or nil, and whether any script
// has yet to end. Two bits of speeds weigh each thread.
func (r *run) pick(random *sim.Rand, speeds uint64, skew int) (picked *sim.Thread, unfinished bool) {
	total := 0
	for _, t := range r.m.Threads {
		unfinished = unfinished || t.ID < len(r.scene.scripts) && !t.Done
		if !r.movable(t) || t.Stuck() {
			continue
		}
		weight := 1
		if !t.Spinning() {
			weight = 2 << (skew * int(speeds>>(2*t.ID%64)&3))
		}
		if total += weight; random.IntN(total) < weight {
			picked = t
		}
	}
	return picked, unfinished
}
