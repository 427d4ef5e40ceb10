package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"lockgrade/grader/public"
	"lockgrade/grader/public/layout"
)

func check(ctx context.Context, h *public.Homework, args []string) error {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	format := flags.String("format", "text", "")
	var parts []layout.Part
	// Flags may come after the parts too.
	for ; ; args = flags.Args()[1:] {
		if err := flags.Parse(args); err != nil {
			return err
		}
		if flags.NArg() == 0 {
			break
		}
		part, err := h.Part(flags.Arg(0))
		if err != nil {
			return err
		}
		parts = append(parts, part)
	}
	if *format != "text" && *format != "github" {
		return fmt.Errorf("there is no format %q; choose text or github", *format)
	}
	if len(parts) == 0 {
		parts = h.Parts
	}
	var reports []public.Report
	for _, part := range parts {
		report, err := h.Check(ctx, part)
		if err != nil {
			return fmt.Errorf("%s could not be checked: %w", part.Name, err)
		}
		if reports = append(reports, report); *format == "text" {
			fmt.Print(report)
		}
	}
	if *format == "text" {
		fmt.Println(public.Summary(reports))
	} else if err := public.GitHub(os.Stdout, reports); err != nil {
		return err
	}
	if slices.ContainsFunc(reports, public.Report.Failed) {
		return errFailed
	}
	return nil
}
