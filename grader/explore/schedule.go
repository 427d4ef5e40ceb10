package explore

import (
	"math/bits"
	"slices"

	"lockgrade/grader/explore/sim"
)

// A schedule is all that it takes to repeat a run.
type schedule struct {
	scene *scene
	lore  sim.Lore
	// patience is the most steps that a thread was seen to spin for before it
	// left its loop unaided.
	patience int
	seed     uint64
	moves    []move
	// loop, if not empty, is repeated for ever after moves.
	loop []move
}

// with returns the schedule with other moves.
func (s schedule) with(moves ...[]move) schedule {
	s.moves = slices.Concat(moves...)
	return s
}

type moveKind uint8

const (
	// moveStep gives a thread count steps.
	moveStep moveKind = iota
	// moveSpin runs a thread alone until it leaves the loop that it spins in.
	moveSpin
	// moveRest runs the threads that are in a call until none gets any further.
	moveRest
	// moveLongRest is moveRest with all the patience that the source could need.
	moveLongRest
	// moveDrive stands for the moves that the scene's mode picks from the seed.
	moveDrive
	moveKinds
)

// A move is one decision of the scheduler.
type move struct {
	kind moveKind
	// choice is the way that a step goes, or the seed of a rest.
	choice uint8
	thread int16
	count  int32
}

func step(thread int) move { return move{thread: int16(thread), count: 1} }

func (mv move) rests() bool { return mv.kind == moveRest || mv.kind == moveLongRest }

// appendMove appends a move, or adds it to the last if it continues that.
func appendMove(moves []move, mv move) []move {
	if last := len(moves) - 1; last >= 0 && mv.kind == moveStep {
		if l := &moves[last]; l.kind == moveStep && l.thread == mv.thread && l.choice == mv.choice {
			l.count += mv.count
			return moves
		}
	}
	return append(moves, mv)
}

// A mask is a set of threads.
type mask uint64

func only(thread int) mask { return 1 << min(thread, 63) }

func (m mask) has(thread int) bool { return m&only(thread) != 0 }

func (m mask) first() int { return bits.TrailingZeros64(uint64(m)) }

func (m mask) count() int { return bits.OnesCount64(uint64(m)) }
