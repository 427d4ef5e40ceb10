package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"lockgrade/grader/bench"
	"lockgrade/grader/public"
	"lockgrade/grader/spec"
)

func measure(ctx context.Context, h *public.Homework, args []string) error {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	options := bench.Flags(flags)
	parts, err := parseParts(h, flags, args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Println("Usage: go tool homework bench [FLAGS] [PART...]")
		flags.SetOutput(os.Stdout)
		flags.PrintDefaults()
		return nil
	}
	if err != nil {
		return err
	}
	job := bench.Job{Title: h.Assignment + ": your locks", Stdout: os.Stdout, Stderr: os.Stderr}
	for _, part := range parts {
		if part.Kind == spec.KindTests {
			continue
		}
		main := func(entry string) []byte { return bench.MainSource(part.Part, entry) }
		job.Subjects = append(job.Subjects, bench.Subject{
			Part: part.Part, Group: h.Assignment,
			Run: func(ctx context.Context, argument string) ([]byte, error) { return h.Run(ctx, part, main, argument) },
		})
	}
	if len(job.Subjects) == 0 {
		return errors.New("there is no lock to measure: these parts are graded by tests")
	}
	if err = bench.Run(ctx, options, job); errors.Is(err, bench.ErrIncomplete) {
		return errFailed
	}
	return err
}
