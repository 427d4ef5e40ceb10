package judge

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/build"
	"lockgrade/grader/judge/internal/inspect"
	"lockgrade/grader/rules"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/spec"
)

// A submission is the temporary state of one call to Grade.
type submission struct {
	*Judge
	dir  string
	sets map[build.Mode]*build.Set
}

// newSubmission makes a folder, which the caller removes.
func (j *Judge) newSubmission() (*submission, error) {
	dir, err := os.MkdirTemp(j.scratch.Dir, "submission")
	if err != nil {
		return nil, err
	}
	s := &submission{Judge: j, dir: dir, sets: map[build.Mode]*build.Set{}}
	for mode, base := range j.course {
		s.sets[mode] = j.builder(dir).NewSet(mode, base)
	}
	return s, nil
}

// judge runs the checks that the entries still lack.
func (j *Judge) judge(ctx context.Context, entries []*entry) error {
	s, err := j.newSubmission()
	if err != nil {
		return err
	}
	defer os.RemoveAll(s.dir)
	return quiet.pass(ctx, func() (func() error, error) {
		if err := s.inspect(ctx, entries); err != nil {
			return nil, err
		}
		if err := s.runAll(ctx, entries); err != nil {
			return nil, err
		}
		return s.planTiming(ctx, entries)
	})
}

// planTiming returns what measures throughput and hidden benchmarks, or nil if
// no entry needs that.
func (s *submission) planTiming(ctx context.Context, entries []*entry) (func() error, error) {
	var steps []func() error
	if timed := where(entries, (*entry).needsTiming); len(timed) > 0 {
		steps = append(steps, func() error { return s.time(ctx, timed) })
	}
	for _, e := range entries {
		step, err := s.planBenchmarks(ctx, e)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.Name, err)
		}
		if step != nil {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return nil, nil
	}
	return func() error {
		for _, step := range steps {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

// runAll runs every check but throughput, and links the programs for that.
func (s *submission) runAll(ctx context.Context, entries []*entry) error {
	err := each(ctx, where(entries, (*entry).pending), func(ctx context.Context, e *entry) error {
		if e.isLock() {
			if err := s.compileLock(ctx, e); err != nil {
				return err
			}
		}
		return s.compileTests(ctx, e)
	})
	if err != nil {
		return err
	}
	linking, stop := context.WithCancel(ctx)
	wait := s.planPrograms(linking, where(entries, (*entry).pending))
	defer wait()
	defer stop()
	err = each(ctx, where(entries, (*entry).pending), func(ctx context.Context, e *entry) error {
		if !e.decided {
			if err := e.blame(s.runHidden(ctx, e)); err != nil {
				return err
			}
		}
		if !e.isLock() {
			return nil
		}
		return e.blame(s.exploreLock(ctx, e)) // which only links one that is decided, for timing
	})
	if err != nil {
		return err
	}
	if err := s.stress(ctx, where(entries, (*entry).needsStress)); err != nil {
		return err
	}
	for _, e := range entries {
		if s.assignment.HoldUnexplored && !e.decided && e.isLock() {
			e.holdUndecided()
		}
		e.decided = true
	}
	return nil
}

// each works on the entries side by side, until one has an error.
func each(ctx context.Context, entries []*entry, work func(context.Context, *entry) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, e := range entries {
		group.Go(func() error {
			if err := work(ctx, e); err != nil {
				return fmt.Errorf("%s: %w", e.Name, err)
			}
			return nil
		})
	}
	return group.Wait()
}

// inspect reads all the entries in one process. If that dies, the entry that it
// was reading gets a process to itself before it is blamed.
func (s *submission) inspect(ctx context.Context, entries []*entry) error {
	request := inspect.Request{Kit: s.assignment.Kit, Exports: map[string]string{}, TestExports: s.library.Archives[build.Plain]}
	for _, e := range entries {
		request.Parts = append(request.Parts, inspect.Part{Part: e.Part.Part, Rules: e.Rules, Files: e.files,
			Rewrite: !e.decided && e.isLock(), Tests: e.testsToCopy()})
	}
	allowed := s.assignment.Kit.Imports()
	for _, part := range s.assignment.Parts {
		allowed = slices.Concat(allowed, rules.Packages(part.Rules), part.Supplied.Imports())
	}
	for _, importPath := range allowed {
		if file, ok := s.library.Archives[build.Plain][importPath]; ok {
			request.Exports[importPath] = file
		}
	}
	c := sandbox.Command{Path: s.library.Program, Readable: []string{s.library.Dir}, Limits: s.limits(), Env: build.ToolEnv()}
	for len(entries) > 0 {
		reports, out, err := converse[inspect.Request, inspect.Report](ctx, s.Judge, c, request)
		if err != nil {
			return err
		}
		for i, report := range reports {
			if err := entries[i].accept(report); err != nil {
				return err
			}
		}
		done := len(reports)
		if done == 0 {
			if err := entries[0].blame(build.ToolError("the type checker", out)); err != nil {
				return err
			}
			if done = 1; entries[0].status(spec.CheckBuild) != spec.Fail {
				return errors.New("the type checker reported nothing")
			}
		}
		entries, request.Parts = entries[done:], request.Parts[done:]
	}
	return nil
}

func (e *entry) accept(r inspect.Report) error {
	if r.Error != "" {
		return fmt.Errorf("%s: %s", e.Name, r.Error)
	}
	e.report, e.unexplored = r, r.Unexplored
	if r.Rules != nil {
		e.add(*r.Rules)
		e.decided = e.decided || r.Rules.Status != spec.Pass
	}
	switch {
	case len(r.Faults) == 0:
		e.add(spec.Finding{Check: spec.CheckBuild, Status: spec.Pass, Message: "It compiles."})
	case r.Faults[0].Line == 0:
		e.failBuild(r.Faults[0].Message, r.Faults)
	default:
		e.failBuild(fmt.Sprintf("%s:%d: %s", r.Faults[0].File, r.Faults[0].Line, r.Faults[0].Message), r.Faults)
	}
	return nil
}
