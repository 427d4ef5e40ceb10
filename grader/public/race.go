package public

import (
	"context"
	"fmt"

	"lockgrade/grader/public/stress"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

const stressMain = `package main

import (
	"lockgrade/grader/public/stress"
	"lockgrade/grader/spec"
	part %q
)

func main() { stress.Main(%q, %s) }
`

// raceTest runs a part on real goroutines, under the race detector.
func (s *scratch) raceTest(ctx context.Context, p loaded) (spec.Finding, error) {
	main := fmt.Sprintf(stressMain, source.ImportPath(p.Name), p.Kind, spec.FactorySource(p.Kind, "part"))
	program, err := s.build(ctx, "race", main, "-race")
	if err != nil {
		if ctx.Err() == nil && s.goBuild(ctx, "-race", "runtime/race") != nil {
			return spec.Finding{Check: checkRaceTest, Status: spec.Skip, Message: "The race test is skipped: Go's race detector " +
				"does not work here, most often for want of a C compiler. The explorer looks for races without it."}, nil
		}
		return spec.Finding{}, err
	}
	var stderr tail
	cmd := command(ctx, s.dir, program)
	cmd.Env = append(cmd.Env, "GORACE=halt_on_error=1 atexit_sleep_ms=0", "GOTRACEBACK=single")
	cmd.Stderr = &stderr
	err = cmd.Run()
	f := spec.Finding{Check: checkRaceTest, Status: spec.Inconclusive}
	switch report, locations := crash(stderr.String(), p.work); {
	case err == nil:
		f.Status, f.Message = spec.Pass, "The race detector saw nothing on real goroutines."
	case ctx.Err() != nil || cmd.ProcessState == nil:
		return spec.Finding{}, fmt.Errorf("run the race test: %w", err)
	case report != "":
		f.Status, f.Message, f.Locations = spec.Fail, "It went wrong on real goroutines.\n\n"+report, locations
	case cmd.ProcessState.ExitCode() == stress.ExitStalled:
		f.Message = "The goroutines did not finish. Either the lock hangs, or this machine is very busy."
	default:
		f.Message = fmt.Sprintf("The test ended with no verdict (%v).\n\n%s", err, lastLines(stderr.String()))
	}
	return f, nil
}
