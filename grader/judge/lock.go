package judge

import (
	"context"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
	"lockgrade/internal/checks"
)

// exploreLock links a lock, sees that it starts, and runs it under the explorer.
func (s *submission) exploreLock(ctx context.Context, e *entry) error {
	program, err := e.plain()
	if err != nil || e.decided {
		return err
	}
	if e.report.RunsAtStart {
		o, err := s.observe(ctx, s.command(program, wire.Start), wire.Start, e)
		if err != nil {
			return err
		}
		if !o.started {
			e.add(o.crash(e, whileStarting))
			e.decided, e.provisional, e.unexplored = true, true, ""
			return nil
		}
	}
	if e.unexplored != "" {
		return nil
	}
	return s.explore(ctx, program, e)
}

const whileStarting = "While its package variables and init functions ran, the program"

func (s *submission) explore(ctx context.Context, program string, e *entry) error {
	o, err := s.observe(ctx, s.command(program, wire.Explore), wire.Explore, e)
	if err != nil {
		return err
	}
	with := func(status spec.Status) []spec.Finding {
		return where(o.findings, func(f spec.Finding) bool {
			return f.Status == status && checks.Named(f.Check).Stage == checks.Schedules
		})
	}
	switch {
	case len(with(spec.Inconclusive)) > 0:
		e.add(with(spec.Fail)...)
		gaveUp := with(spec.Inconclusive)[0]
		e.unexplored, e.report.Copy.Unmodelled = clause(gaveUp.Message), gaveUp.Locations
	case len(o.findings) > 0:
		e.add(o.findings...)
		e.excuseSimulations(fmt.Sprintf("The simulated machine %s.", o.ending()))
	case o.overflowed() && len(o.lines(e)) > 0:
		e.add(o.crash(e, "The lock"))
	default:
		// That could be the lock's doing or ours. If it is the lock's, it will
		// happen again without the explorer.
		e.unexplored = "the explorer " + o.ending()
	}
	return nil
}

func inconclusive(check spec.Check, format, why string) spec.Finding {
	return spec.Finding{Check: check, Status: spec.Inconclusive, Message: fmt.Sprintf(format, why)}
}

// clause turns a sentence into something that can follow "because".
func clause(sentence string) string {
	first, size := utf8.DecodeRuneInString(sentence)
	return string(unicode.ToLower(first)) + strings.TrimSuffix(sentence[size:], ".")
}
