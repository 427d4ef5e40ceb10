package main

import (
	"flag"
	"io"

	"lockgrade/grader/public"
	"lockgrade/grader/public/layout"
)

// parseParts parses flags and the names of parts, in any order. No name means
// every part.
func parseParts(h *public.Homework, flags *flag.FlagSet, args []string) ([]layout.Part, error) {
	flags.SetOutput(io.Discard)
	var parts []layout.Part
	for ; ; args = flags.Args()[1:] {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		part, err := h.Part(flags.Arg(0))
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		return h.Parts, nil
	}
	return parts, nil
}
