package judge

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
)

func plainProgram(e *entry) (string, error) { return e.plain() }
func racedProgram(e *entry) (string, error) { return e.race() }

// stress runs the suite on real goroutines, under the race detector.
func (s *submission) stress(ctx context.Context, entries []*entry) error {
	batches, err := batchesOf(entries, racedProgram)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, b := range batches {
		group.Go(func() error { return s.runBatch(ctx, b, wire.Stress, (*entry).acceptStress) })
	}
	return group.Wait()
}

func (e *entry) acceptStress(o observation) {
	var findings []spec.Finding
	for _, f := range o.findings {
		findings = append(findings, suite.ExplainRace(f, o.Stderr.String()))
	}
	if len(findings) == 0 {
		crash := o.crash(e, "On real goroutines, the program")
		if o.exhausted() && e.unexplored == "" {
			// A waiter that recurses or allocates uses more the longer it waits.
			crash.Status = spec.Inconclusive
		}
		findings, e.provisional = []spec.Finding{crash}, true
	}
	if e.unexplored == "" {
		// What the suite had no time for, the explorer has decided.
		e.add(where(findings, func(f spec.Finding) bool { return f.Status != spec.Skip })...)
		return
	}
	for _, f := range findings {
		f.Message += fmt.Sprintf(" This was judged on real goroutines alone, because %s.", e.unexplored)
		f.Locations = slices.Concat(f.Locations, e.report.Copy.Unmodelled)
		e.add(f)
	}
	e.excuseSimulations(fmt.Sprintf("It was not simulated, because %s.", e.unexplored))
}

// time measures throughput. Its caller has the machine to itself.
func (s *submission) time(ctx context.Context, entries []*entry) error {
	batches, err := batchesOf(entries, plainProgram)
	for i := 0; i < len(batches) && err == nil; i++ {
		err = s.runBatch(ctx, batches[i], wire.Throughput, (*entry).acceptThroughput)
	}
	return err
}

func (e *entry) acceptThroughput(o observation) {
	if len(o.findings) == 0 {
		o.findings = []spec.Finding{inconclusive(spec.CheckThroughput, "It was not measured: the benchmark %s.", o.ending())}
	}
	e.add(o.findings...)
}
