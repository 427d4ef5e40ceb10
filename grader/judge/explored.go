package judge

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/judge/internal/inspect"
	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
)

// explored returns the part's checks that are hidden tests for the explorer.
func (e *entry) explored() []spec.Check {
	return where(e.Checks(), func(check spec.Check) bool { return slices.Contains(e.Explore, functionOf(check)) })
}

// testsToCopy returns what the inspector must rewrite with the part, or nil.
func (e *entry) testsToCopy() *inspect.Tests {
	var names []string
	for _, check := range e.explored() {
		names = append(names, functionOf(check))
	}
	if e.decided || names == nil {
		return nil
	}
	return &inspect.Tests{Code: withStaffsCopy(e.files, e.TestHelpers, e.Name), Files: testSource(e.Part), Names: slices.Compact(names)}
}

// runHidden runs a part's hidden tests: under the explorer those that the
// manifest asks it for, and the rest on real goroutines. A test that the explorer
// cannot follow joins the rest. There it can fail, but it cannot be shown to pass.
func (s *submission) runHidden(ctx context.Context, e *entry) error {
	unexplored, err := s.exploreTests(ctx, e)
	if err != nil {
		return err
	}
	plain := where(e.Checks(), func(check spec.Check) bool {
		return unexplored[check].Status != "" || !e.isLock() && !isBenchmark(check) && e.status(check) == ""
	})
	if len(plain) > 0 || len(e.explored()) == 0 && !e.isLock() {
		err = s.runTests(ctx, e, plain)
	}
	if isRejection(err) && e.isLock() {
		// The lock has its API, so the tests ask for more than students were told.
		for _, check := range plain {
			e.add(spec.Finding{Check: check, Status: spec.Inconclusive, Hold: true,
				Message: "The hidden tests do not compile with this code, so their points are held for staff."})
		}
		return nil
	}
	if err != nil {
		return err
	}
	for _, check := range plain {
		f, ok := unexplored[check]
		if !ok {
			continue
		}
		f.Hold = s.assignment.HoldUnexplored
		f.Message += " It passed on real goroutines, which try few schedules."
		if e.status(check) == spec.Pass {
			e.add(f)
		}
	}
	return nil
}

// exploreTests adds a finding for each test that the explorer decides, and
// returns an inconclusive one for each that it does not.
func (s *submission) exploreTests(ctx context.Context, e *entry) (map[spec.Check]spec.Finding, error) {
	tests := e.explored()
	if len(tests) == 0 {
		return nil, nil
	}
	program, why, err := e.linkExplored()
	if err != nil {
		return nil, err
	}
	findings := make([]spec.Finding, len(tests))
	group, ctx := errgroup.WithContext(ctx)
	for i, test := range tests {
		switch unmodelled := e.report.Tests.Unmodelled[functionOf(test)]; {
		case len(unmodelled) > 0:
			at := unmodelled[0]
			findings[i] = inconclusive(test, "This test was not explored, because %s.", fmt.Sprintf("%s (%s:%d)", at.Message, at.File, at.Line))
			findings[i].Locations = e.own(unmodelled)
		case program == "":
			findings[i] = inconclusive(test, "This test was not explored, because %s.", why)
		default:
			group.Go(func() (err error) {
				findings[i], err = s.exploreTest(ctx, program, test, e)
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	unexplored := map[spec.Check]spec.Finding{}
	for _, f := range findings {
		if f.Status == spec.Inconclusive {
			unexplored[f.Check] = f
		} else {
			e.add(f)
		}
	}
	return unexplored, nil
}

// compileTests compiles the explorer's copy of a part's tests, if it has one.
func (s *submission) compileTests(ctx context.Context, e *entry) error {
	if !e.hasTestsCopy() {
		return nil
	}
	err := s.compileCopy(ctx, e.report.Tests.Packages)
	if isRejection(err) {
		return nil // linkExplored will meet it again
	}
	return err
}

func (e *entry) hasTestsCopy() bool { return !e.decided && len(e.report.Tests.Packages) > 0 }

// linkExplored returns the program that holds the explorer's copy of the tests,
// or else a clause on why there is none.
func (e *entry) linkExplored() (program, why string, err error) {
	if !e.hasTestsCopy() {
		// If that is because the tests do not compile, the compiler will say so better.
		return "", fmt.Sprintf("the grader could not copy it for the explorer (%s)", excerpt(e.report.Tests.Error)), nil
	}
	if program, err = e.tests(); isRejection(err) {
		return "", copyDoesNotCompile(err), nil
	}
	return program, "", err
}

// exploreTest explores one test, in a process of its own.
func (s *submission) exploreTest(ctx context.Context, program string, test spec.Check, e *entry) (spec.Finding, error) {
	c := s.command(program, wire.Explore)
	c.Args = []string{string(test)}
	if e.FailLeaks {
		c.Args = append(c.Args, wire.FailLeaks)
	}
	o, err := s.observe(ctx, c, wire.Test, e)
	var f spec.Finding
	switch {
	case err != nil:
		return f, err
	case len(o.findings) > 0:
		f = o.findings[0]
	case o.overflowed() && len(o.lines(e)) > 0:
		f = o.crash(e, "The test")
	default:
		f = inconclusive(test, "The explorer %s.", o.ending())
	}
	// A student has neither the test's source nor a way to replay it.
	f.Check, f.Locations, f.Replay = test, e.own(f.Locations), ""
	return f, nil
}
