package judge

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/build"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// runTests grades a part by its hidden tests. Each has a process to itself, so
// one that hangs or exits costs only its own points.
func (s *submission) runTests(ctx context.Context, e *entry) error {
	program, err := s.linkTests(ctx, e.Part, e.files)
	if _, refused := errors.AsType[*build.Rejection](err); refused {
		if _, err := s.linkTests(ctx, e.Part, Solution(s.assignment).Closure(e.Name)); err != nil {
			return fmt.Errorf("the hidden tests do not build even with the reference: %s", err.Error())
		}
	}
	if err != nil {
		return err
	}
	tests := e.Checks()
	findings := make([]spec.Finding, len(tests))
	o, err := s.runTest(ctx, program, wire.Start, "", e)
	if err != nil {
		return err
	}
	if !o.started && !e.report.RunsAtStart {
		return fmt.Errorf("the hidden tests did not start: the program %s", o.ending())
	}
	group, ctx := errgroup.WithContext(ctx)
	for i, test := range tests {
		if !o.started {
			findings[i] = o.crash(e, whileStarting)
			findings[i].Check = test
			continue
		}
		group.Go(func() error {
			o, err := s.runTest(ctx, program, wire.Test, test, e)
			findings[i] = o.testFinding(e, test)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	e.add(findings...)
	for _, f := range findings {
		e.provisional = e.provisional || f.Status != spec.Pass // an instructor's test may depend on timing
	}
	return nil
}

// runTest runs the program in a new folder that holds the tests' data, but not
// their source.
func (s *submission) runTest(ctx context.Context, program string, task wire.Task, test spec.Check, e *entry) (observation, error) {
	dir, err := os.MkdirTemp(s.dir, "test")
	if err != nil {
		return observation{}, err
	}
	defer os.RemoveAll(dir)
	c := s.command(program, task)
	c.Dir, c.Writable = filepath.Join(dir, e.Name), []string{dir}
	c.Env = append(c.Env, "TMPDIR="+dir, "TMP="+dir)
	c.Args = []string{"-test.run=^" + regexp.QuoteMeta(string(test)) + "$"}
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

func (o observation) testFinding(e *entry, test spec.Check) spec.Finding {
	f := spec.Finding{Check: test, Status: spec.Fail, Locations: o.lines(e)}
	var reported spec.Status
	for _, finding := range o.findings {
		// With -test.count, or a TestMain that runs them twice, each must pass.
		if finding.Check == test && reported != spec.Fail {
			reported = finding.Status
		}
	}
	output := excerpt(o.Stdout.String())
	switch {
	case o.Cause == sandbox.Finished && reported == spec.Pass:
		f.Status, f.Message, f.Locations = spec.Pass, "The test passed.", nil
	case o.Cause == sandbox.Finished && reported == spec.Inconclusive:
		f.Status, f.Message = spec.Inconclusive, "The test skipped itself."
	case reported != "" && strings.Contains(output, "race detected during execution of test"):
		f.Message = "Go's race detector reported a data race."
	case reported == spec.Fail && o.ExitCode <= 1 && o.ExitCode >= 0:
		f.Message = "The test failed.\n" + strings.TrimSuffix(output, "\nFAIL")
	default:
		f.Message = fmt.Sprintf("The test did not finish: the program %s.", o.ending())
	}
	return f
}
