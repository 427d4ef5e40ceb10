// Package course loads assignments: manifests, handout texts, skeletons and
// references, from the copy in the binary or from an instructor's folder.
package course

import (
	"time"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// An Assignment is one homework, loaded and validated.
type Assignment struct {
	Name  string
	Title string
	// Hash identifies everything in the assignment that can change a result.
	Hash   string
	Parts  []Part
	Limits Limits
	// Detail is how much of each hidden check students see before release.
	Detail map[spec.Check]Detail
	// Kit is the kit's source, by path from the module's root ("kit/futex/futex.go").
	Kit source.Files
}

// A Part is one graded package of an assignment.
type Part struct {
	spec.Part
	Rules spec.Rules
	// Points is what each check is worth. For spec.KindTests the keys are the
	// names of hidden tests.
	Points map[spec.Check]float64
	// Required lists the checks, beyond build and rules, whose failure leaves
	// the part with no points at all.
	Required []spec.Check

	// These hold files by path from the module's root ("mcs/mcs.go"), with
	// imports under spec.Module. Skeleton and Reference have no tests.
	Skeleton, Reference, PublicTests, HiddenTests source.Files
}

// Limits bound each process that compiles or runs a part.
type Limits struct {
	// Time is processor time, so that a busy machine costs nobody points.
	Time        time.Duration
	MemoryBytes int64
	Threads     int
	OutputBytes int64
}

// Detail is how much of a check a student is shown before grades are released.
type Detail string

// The levels of detail.
const (
	DetailNone    Detail = "none"    // nothing, not even the verdict
	DetailStatus  Detail = "status"  // the verdict
	DetailMessage Detail = "message" // the verdict and its message
	DetailFull    Detail = "full"    // also the trace, lines and replay token
)
