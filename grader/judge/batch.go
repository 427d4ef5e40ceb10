package judge

import (
	"context"
	"fmt"

	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
)

// A batch is locks of one program that take turns in one process. Starting a
// process costs as much as a lock's whole turn, and more under the race detector.
type batch struct {
	program string
	entries []*entry
}

// batchesOf gives a lock a batch of its own, unless it is self-contained and the
// explorer has passed it. One whose program does not link fails its build instead.
func batchesOf(entries []*entry, link func(*entry) (string, error)) ([]*batch, error) {
	var batches []*batch
	shared := map[string]*batch{}
	for _, e := range entries {
		program, err := link(e)
		if err != nil {
			if err := e.blame(err); err != nil {
				return nil, fmt.Errorf("%s: %w", e.Name, err)
			}
			continue
		}
		mayShare := e.report.SelfContained && e.passedExplorer()
		if b := shared[program]; b != nil && mayShare {
			b.entries = append(b.entries, e)
			continue
		}
		b := &batch{program, []*entry{e}}
		batches = append(batches, b)
		if mayShare {
			shared[program] = b
		}
	}
	return batches, nil
}

// runBatch carries out a task on each lock of a batch. A process stops after a
// lock that does not pass, which may have left goroutines running. And the limits
// are the process's, so only its first lock is blamed for its death. Either way,
// the locks that are left start again in a new one.
func (s *submission) runBatch(ctx context.Context, b *batch, task wire.Task, accept func(*entry, observation)) error {
	for left := b.entries; len(left) > 0; {
		o, err := s.observe(ctx, s.command(b.program, task), task, left[0], left[1:]...)
		if err != nil {
			return fmt.Errorf("%s: %w", left[0].Name, err)
		}
		if len(o.reports) == 0 {
			o.reports = [][]spec.Finding{nil}
		}
		for _, o.findings = range o.reports[:min(len(o.reports), len(left))] {
			accept(left[0], o)
			left = left[1:]
		}
	}
	return nil
}
