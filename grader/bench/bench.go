// Package bench measures locks for a write-up or a lecture, and reports the
// figures as tables, CSV, benchstat's format and a page of plots.
//
// It builds nothing itself: its caller turns MainSource into a program for each
// part, and decides how that runs. It is shipped in handouts, so it uses only
// the standard library and holds no solution.
package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"lockgrade/grader/bench/probe"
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
		return errNoStrategies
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

func measure(ctx context.Context, o *Options, job Job) (*report, error) {
	r := &report{
		title: job.Title, request: o.probeRequest(),
		machine: machine{runtime.GOOS, runtime.GOARCH, runtime.Version(), cpuName(), processors()},
	}
	var steps []func()
	step := func(name string, do func()) {
		steps = append(steps, func() {
			fmt.Fprintf(job.Stderr, "Measuring %s\n", name)
			do()
		})
	}
	if o.Wants(Locks) || o.Wants(Simulated) {
		for _, s := range job.Subjects {
			step(s.Name, func() {
				r.locks = append(r.locks, lock{name: s.Name, kind: s.Kind, group: s.Group, Answer: s.ask(ctx, r.request)})
			})
		}
	}
	if o.Wants(Locks) {
		for _, b := range baselines {
			step(b.name, func() {
				r.locks = append(r.locks, lock{name: b.name, kind: b.kind, baseline: true, Answer: probe.Measure(b.kind, b.factory, r.request)})
			})
		}
	}
	if o.Wants(Sync) {
		step("the cost of synchronization", func() { r.sync = measureSync(r.request) })
	}
	if o.Wants(Waiting) {
		for _, s := range job.Strategies {
			step(s.Name, func() {
				r.strategies = append(r.strategies, lock{name: s.Name, Answer: probe.Measure(spec.KindIndexed, s.New, r.request)})
			})
		}
	}
	for _, do := range steps {
		if do(); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return r, nil
}

func (s Subject) ask(ctx context.Context, r probe.Request) probe.Answer {
	var a probe.Answer
	out, err := json.Marshal(r)
	if err == nil {
		out, err = s.Run(ctx, string(out))
	}
	if err != nil {
		return probe.Answer{Problem: err.Error()}
	}
	out = bytes.TrimSpace(out)
	if json.Unmarshal(out[bytes.LastIndexByte(out, '\n')+1:], &a) != nil {
		return probe.Answer{Problem: "it ended before it had been measured"}
	}
	return a
}

var baselines = []struct {
	name    string
	kind    spec.Kind
	factory spec.Factory
}{
	{"sync.Mutex", spec.KindMutex, func(spec.Size) spec.Lock {
		m := new(sync.Mutex)
		return spec.Lock{Lock: func(int) { m.Lock() }, Unlock: func(int) { m.Unlock() }}
	}},
	{"sync.RWMutex", spec.KindRW, func(spec.Size) spec.Lock {
		m := new(sync.RWMutex)
		return spec.Lock{
			Lock: func(int) { m.Lock() }, Unlock: func(int) { m.Unlock() },
			RLock: func(int) { m.RLock() }, RUnlock: func(int) { m.RUnlock() },
		}
	}},
}

// cpuName returns the processor's model, where the system tells it.
func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return os.Getenv("PROCESSOR_IDENTIFIER")
}
