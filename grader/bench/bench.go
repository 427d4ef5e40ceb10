// Package bench measures locks for a write-up or a lecture, and reports the
// figures as tables, CSV, benchstat's format and a page of plots.
//
// It builds nothing itself: its caller turns MainSource into a program for each
// part, and decides how that runs. It is shipped in handouts, so it uses only
// the standard library and holds no solution.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"lockgrade/grader/spec"
)

// ProbePackage is the one package of this module that MainSource imports, beside spec.
const ProbePackage = "lockgrade/grader/bench/probe"

// MainSource returns the main package of the program that measures a part.
// rewritten is the import path of the package that exports the part's
// LockgradeProgram, or "" if the explorer cannot model the part.
func MainSource(part spec.Part, rewritten string) []byte {
	imported, program := "", "nil"
	if rewritten != "" {
		imported, program = fmt.Sprintf("rewritten %q", rewritten), "rewritten.LockgradeProgram"
	}
	return fmt.Appendf(nil, `package main

import (
	%q
	"lockgrade/grader/spec"
	part %q
	%s
)

func main() { probe.Main(%#v, %s, %s) }
`, ProbePackage, spec.Module+"/"+part.Name, imported, part, spec.FactorySource(part.Kind, "part"), program)
}

// A Subject is a part to measure.
type Subject struct {
	spec.Part
	// Group is its assignment. When there are many subjects, each group gets plots of its own.
	Group string
	// Run builds MainSource, runs it with one argument, and returns its stdout. An
	// error is shown as the reason why the part has no figures.
	Run func(ctx context.Context, argument string) ([]byte, error)
}

// A Strategy is a way of waiting, as a lock that takes thread ids.
type Strategy struct {
	Name string
	New  spec.Factory
}

// A Job is what to measure, and where to say so.
type Job struct {
	// Title says whose locks these are.
	Title      string
	Subjects   []Subject
	Strategies []Strategy
	// Stdout gets the report, and Stderr the progress.
	Stdout, Stderr io.Writer
}

// ErrIncomplete means that the report was written, and says of some part why it
// could not be measured.
var ErrIncomplete = errors.New("a part could not be measured")

// Run measures and reports. Nothing else should run in this process meanwhile.
func Run(ctx context.Context, o *Options, job Job) error {
	if err := o.Check(); err != nil {
		return err
	}
	if len(job.Strategies) == 0 && slices.Contains(o.sections, Waiting) {
		return errors.New("the waiting strategies are solutions, so only the staff's grade bench has them")
	}
	if o.out != "" {
		// Find out now, and not after minutes of measuring.
		if err := os.MkdirAll(o.out, 0o777); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	r, err := measure(ctx, o, job)
	if err != nil {
		return err
	}
	if err := r.write(o, job); err != nil {
		return err
	}
	if slices.ContainsFunc(r.locks, func(l lock) bool { return l.Problem != "" }) {
		return ErrIncomplete
	}
	return nil
}
