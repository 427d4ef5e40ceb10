// Package sim runs rewritten Go on threads that move only when told to.
//
// It has two kinds of caller. Rewritten code and the shims call the package's
// functions, which act on the running thread. A driver (the search, or the cost
// model) calls the methods of Machine, and decides who moves next.
//
// The machine keeps a hash of its whole state, so that a search can tell when
// it has been somewhere before. Memory is hashed by value under names that do
// not depend on addresses. A thread is hashed by what it has read, except that
// each loop head replaces that history with the loop's variables.
//
// Only one machine runs at a time, and nothing here is safe for concurrent use.
package sim

import "lockgrade/grader/spec"

// A Program is a rewritten part.
type Program struct {
	// Reset gives the package variables their first values and runs the init
	// functions.
	Reset func()
	New   spec.Factory
	Hints Hints
}

// Hints are facts about the source that say how long a run must be to reach
// all of its behaviour.
type Hints struct {
	// LargestConstant is the largest integer that could be a retry limit.
	LargestConstant int
	// SixteenBits means that a counter may wrap at 65,536.
	SixteenBits bool
}

// SourceRoot is the folder that line directives give to the student's files,
// by which their stack frames are told from ours.
const SourceRoot = "/.submission/"

// Mix folds v into the hash h.
func Mix(h, v uint64) uint64 {
	h = (h*0x2545f4914f6cdd1d + v + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	h ^= h >> 32
	h *= 0x94d049bb133111eb
	return h ^ h>>29
}

func hashString(s string) uint64 {
	var h uint64
	for i := range len(s) {
		h = Mix(h, uint64(s[i]))
	}
	return h
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// Rand is a seeded generator whose sequence is the same in every Go release.
type Rand uint64

// Uint64 returns the next number.
func (r *Rand) Uint64() uint64 {
	*r += 0x632be59bd9b4e019
	return Mix(uint64(*r), 0)
}

// IntN returns a number in [0, n).
func (r *Rand) IntN(n int) int { return int(r.Uint64() >> 1 % uint64(n)) }
