package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"slices"

	"lockgrade/grader/public"
)

func check(ctx context.Context, h *public.Homework, args []string) error {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	format := flags.String("format", "text", "")
	parts, err := parseParts(h, flags, args)
	if err != nil {
		return err
	}
	if *format != "text" && *format != "github" {
		return fmt.Errorf("there is no format %q; choose text or github", *format)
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
