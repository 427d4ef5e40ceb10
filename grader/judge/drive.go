package judge

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// A Driver is a program of the caller's that uses one lock.
type Driver struct {
	// Main returns its main package, which may import bench.ProbePackage.
	// rewritten is the package that exports the explorer's copy, or "".
	Main func(part spec.Part, rewritten string) []byte
	Args []string
	// Busy is for how long it means to keep every processor busy.
	Busy time.Duration
}

// Drive checks a part of a repo against the rules, builds it with a driver, runs
// that as it would a check, and returns what it printed. An error is a clause
// that says why not, whoever is at fault.
func (j *Judge) Drive(ctx context.Context, repo source.Files, part course.Part, d Driver) ([]byte, error) {
	work, err := source.Normalize(repo, partNames(j.assignment))
	if err != nil {
		return nil, err
	}
	s, err := j.newSubmission()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(s.dir)
	e := &entry{Part: part, files: work.Files.Closure(part.Name)}
	if err := s.inspect(ctx, []*entry{e}); err != nil {
		return nil, err
	}
	if !e.decided {
		if err := s.compileLock(ctx, e); err != nil {
			return nil, err
		}
	}
	for _, f := range e.findings {
		if f.Status == spec.Fail {
			return nil, errors.New(f.Message)
		}
	}
	program, err := s.sets[build.Plain].Link(ctx, d.Main(part.Part, e.copyPath()))
	if err != nil {
		return nil, err
	}
	c := sandbox.Command{Path: program, Args: d.Args, Limits: j.limits()}
	c.Limits.CPU += 2 * d.Busy * time.Duration(runtime.NumCPU())
	c.Limits.Idle += 2 * d.Busy
	c.Limits.Output = 0 // the sandbox's own, for println
	out, err := j.run(ctx, c)
	if err == nil && out.Cause != sandbox.Finished {
		err = fmt.Errorf("it %s", observation{Outcome: out}.ending())
	}
	return []byte(out.Stdout.String()), err
}
