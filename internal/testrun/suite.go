package testrun

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lockgrade/grader/explore"
	"lockgrade/grader/spec"
	"lockgrade/internal/checks"
	"lockgrade/internal/testcopy"
	"lockgrade/internal/testrun/driver"
)

// patience bounds what the explorer's budgets cannot count, such as a call into a
// library that never returns.
const patience = 5 * time.Minute

// A Suite is one package's tests, built for the explorer. It must be closed.
type Suite struct {
	// Tests names the test functions, sorted.
	Tests []string

	folder, scratch, program string
	unmodelled               map[string][]spec.Location
}

// Build builds the tests in a folder, given by its path from the module's root.
// It always builds them all, so that a replay token fits however they were chosen.
func (m *Module) Build(ctx context.Context, folder string) (*Suite, error) {
	var target *listed
	for _, p := range m.packages {
		if m.folderOf(p) == folder {
			target = p
		}
	}
	if target == nil {
		return nil, fmt.Errorf("%s has no Go package in the folder %s", m.Root, folder)
	}
	in := testcopy.Input{Target: target.ImportPath, Prefix: "explored"}
	own, others, err := m.closure(target)
	if err != nil {
		return nil, err
	}
	if in.TestFiles, err = m.read(target, slices.Concat(target.TestGoFiles, target.XTestGoFiles)); err != nil {
		return nil, err
	}
	if in.Tests, err = testcopy.TestNames(in.TestFiles); err != nil {
		return nil, err
	}
	in.Tests = slices.DeleteFunc(in.Tests, func(name string) bool { return name == checks.PublicTest })
	s := &Suite{Tests: in.Tests, folder: folder}
	if len(s.Tests) == 0 {
		return s, nil
	}
	compiled, err := m.compiled(ctx, others)
	if err != nil {
		return nil, err
	}
	in.Packages, in.Importer = own, compiled.importer()
	copied, err := testcopy.Make(in)
	if err != nil {
		return nil, fmt.Errorf("the tests do not compile: %w", err)
	}
	s.unmodelled = copied.Unmodelled
	if len(copied.Packages) == 0 {
		return s, nil
	}
	if s.scratch, err = os.MkdirTemp("", "explore-"); err != nil {
		return nil, err
	}
	if s.program, err = m.link(ctx, s.scratch, copied, compiled); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close removes the suite's program.
func (s *Suite) Close() error { return os.RemoveAll(s.scratch) }

// Explore explores a test, or a subtest that is named after a slash.
func (s *Suite) Explore(ctx context.Context, name string, failLeaks bool) (spec.Finding, error) {
	return s.run(ctx, driver.Request{Test: explore.GoTest{Package: s.folder, Name: name, FailLeaks: failLeaks}})
}

// Replay plays the schedule in a token of one of the suite's tests.
func (s *Suite) Replay(ctx context.Context, token string) (spec.Finding, error) {
	test, err := testOf(token)
	if err != nil {
		return spec.Finding{}, err
	}
	return s.run(ctx, driver.Request{Test: test, Token: token})
}

func testOf(token string) (explore.GoTest, error) {
	test, ok, err := explore.TokenTest(token)
	if err == nil && !ok {
		err = errors.New("this is not the replay token of a Go test, which looks like TestName.t1.DATA")
	}
	return test, err
}

// Replay plays the schedule in a token on the module's code as it is now, and
// returns too the folder of its test.
func (m *Module) Replay(ctx context.Context, token string) (folder string, f spec.Finding, err error) {
	test, err := testOf(token)
	if err != nil {
		return "", f, err
	}
	s, err := m.Build(ctx, test.Package)
	if err != nil {
		return "", f, err
	}
	defer s.Close()
	f, err = s.Replay(ctx, token)
	return test.Package, f, err
}

// run gives the test a process of its own, because it can crash one.
func (s *Suite) run(ctx context.Context, request driver.Request) (spec.Finding, error) {
	f := spec.Finding{Check: spec.Check(request.Test.Name), Status: spec.Inconclusive}
	function, _, _ := strings.Cut(request.Test.Name, "/")
	if !slices.Contains(s.Tests, function) {
		return f, fmt.Errorf("the folder %s has no test %s", s.folder, function)
	}
	if f.Locations = s.unmodelled[function]; f.Locations != nil {
		f.Message = "The explorer cannot follow this test."
		return f, nil
	}
	request.Reply = filepath.Join(s.scratch, "finding.json")
	input, err := json.Marshal(request)
	if err != nil {
		return f, err
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := exec.CommandContext(limited, s.program)
	var stderr head
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stderr = s.scratch, append(os.Environ(), "GOMAXPROCS=1"), bytes.NewReader(input), &stderr
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return f, ctx.Err()
	case limited.Err() != nil:
		f.Message = fmt.Sprintf("The explorer did not finish in %v.", patience)
		return f, nil
	case err != nil && bytes.Contains(stderr.text, []byte("fatal error: stack overflow")):
		f.Status, f.Message = spec.Fail, "The test overflowed its stack: a function calls itself without end."
		return f, nil
	case err != nil:
		return f, fmt.Errorf("the explorer stopped on %s (%w): %s", f.Check, err, bytes.TrimSpace(stderr.text))
	}
	text, err := os.ReadFile(request.Reply)
	if err != nil {
		return f, fmt.Errorf("the explorer gave no verdict: %w", err)
	}
	err = json.Unmarshal(text, &f)
	return f, err
}

// A head keeps the start of what is written to it, where a crash has its cause.
type head struct{ text []byte }

func (h *head) Write(p []byte) (int, error) {
	const kept = 2000 // bytes
	h.text = append(h.text, p[:min(len(p), kept-len(h.text))]...)
	return len(p), nil
}
