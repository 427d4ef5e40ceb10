package judge

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/testcopy"
)

// runTests runs some of a part's hidden tests, under the race detector. Each test,
// or subtest that has points, has a process to itself, so one that hangs or exits
// costs only its own points.
func (s *submission) runTests(ctx context.Context, e *entry, tests []spec.Check) error {
	reference := sync.OnceValues(func() (string, error) { return s.linkReference(ctx, build.Race, e.Part) })
	program, err := s.linkPlainTests(ctx, e, tests)
	if isRejection(err) {
		if _, err := reference(); err != nil {
			return err
		}
	}
	if err != nil {
		return err
	}
	if e.report.RunsAtStart {
		o, err := s.runTest(ctx, program, wire.Start, "", e)
		if err != nil {
			return err
		}
		if !o.started {
			f := o.crash(e, whileStarting)
			for _, f.Check = range tests {
				e.add(f)
			}
			return nil
		}
	}
	findings := make([]spec.Finding, len(tests))
	group, ctx := errgroup.WithContext(ctx)
	for i, test := range tests {
		group.Go(func() error {
			o, err := s.runTest(ctx, program, wire.Test, test, e)
			findings[i] = o.testFinding(e, test)
			if err == nil && findings[i].Status == spec.Skip {
				findings[i], err = s.weighSkip(ctx, reference, e, o, test)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	e.add(findings...)
	return nil
}

// linkPlainTests builds the program for runTests. If it can, it leaves out the
// tests that the explorer has decided, which are often most of the code.
func (s *submission) linkPlainTests(ctx context.Context, e *entry, tests []spec.Check) (string, error) {
	decided := where(e.Explore, func(name string) bool {
		return !slices.ContainsFunc(tests, func(test spec.Check) bool { return functionOf(test) == name })
	})
	if len(decided) == 0 {
		return s.linkTests(ctx, build.Race, e.Part, e.files)
	}
	if rest, err := testcopy.Without(testSource(e.Part), decided); err == nil {
		lean := e.Part
		lean.HiddenTests = maps.Clone(lean.HiddenTests)
		maps.Copy(lean.HiddenTests, rest)
		if program, err := s.linkTests(ctx, build.Race, lean, e.files); !isRejection(err) {
			return program, err
		}
	}
	return s.linkTests(ctx, build.Race, e.Part, e.files)
}

// linkReference builds the hidden tests with the reference. No error is the student's.
func (s *submission) linkReference(ctx context.Context, mode build.Mode, p course.Part) (string, error) {
	program, err := s.linkTests(ctx, mode, p, Solution(s.assignment).Closure(p.Name))
	if err != nil {
		return "", fmt.Errorf("the hidden tests do not build even with the reference: %s", err.Error())
	}
	return program, nil
}

// weighSkip decides a test that was skipped, in whole or in part, by what the
// reference does. Subtests that both skip do not count. If the reference shows
// nothing at all, the fault is the course's or the machine's, and staff must decide.
func (s *submission) weighSkip(ctx context.Context, reference func() (string, error), e *entry, student observation, test spec.Check) (spec.Finding, error) {
	program, err := reference()
	if err != nil {
		return spec.Finding{}, err
	}
	o, err := s.runTest(ctx, program, wire.Test, test, e)
	if err != nil {
		return spec.Finding{}, err
	}
	excused := o.skippedWithin(test)
	if f := o.testFinding(e, test, excused...); f.Status != spec.Pass {
		return spec.Finding{Check: test, Status: spec.Inconclusive, Hold: true,
			Message: "The reference does not pass this either, so its points are held for staff. " + f.Message}, nil
	}
	return student.testFinding(e, test, excused...), nil
}

// runTest runs the program in a new folder that holds the tests' data, but not
// their source.
func (s *submission) runTest(ctx context.Context, program string, task wire.Task, test spec.Check, e *entry, flags ...string) (observation, error) {
	dir, err := os.MkdirTemp(s.dir, "test")
	if err != nil {
		return observation{}, err
	}
	defer os.RemoveAll(dir)
	c := s.command(program, task)
	c.Dir, c.Writable = filepath.Join(dir, e.Name), []string{dir}
	c.Env = append(c.Env, "TMPDIR="+dir, "TMP="+dir)
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(string(test)), "/", "$/^") + "$"
	c.Args = append([]string{"-test.run=" + pattern, "-test.v=test2json"}, flags...)
	data := source.Files{}
	for name, content := range e.HiddenTests {
		if path.Ext(name) != ".go" || strings.Contains(name, "/testdata/") {
			data[name] = content
		}
	}
	if err := errors.Join(os.Mkdir(c.Dir, 0o700), data.Write(dir)); err != nil {
		return observation{}, err
	}
	return s.observe(ctx, c, task, e)
}
