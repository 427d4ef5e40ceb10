package suite

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/spec"
)

// locations returns the innermost line of the submission in each of the stacks
// in text, which blank lines part. Binaries name files by import path.
func locations(text, message string, limit int) []spec.Location {
	var found []spec.Location
	for stack := range strings.SplitSeq(text, "\n\n") {
		stack, _, _ = strings.Cut(stack, "\ncreated by ")
		if at, ok := innermost(stack); ok && len(found) < limit {
			if at.Message = message; !slices.Contains(found, at) {
				found = append(found, at)
			}
		}
	}
	return found
}

func innermost(stack string) (spec.Location, bool) {
	for line := range strings.Lines(stack) {
		place, ours := strings.CutPrefix(strings.TrimSpace(line), spec.Module+"/")
		place, _, _ = strings.Cut(place, " +0x")
		file, number, _ := strings.Cut(place, ".go:")
		if n, err := strconv.Atoi(number); ours && err == nil && !strings.HasPrefix(file, "kit/") {
			return spec.Location{File: file + ".go", Line: n}, true
		}
	}
	return spec.Location{}, false
}

// ExplainRace adds the lines at fault to a failed race check, from the first of
// the race detector's reports on stderr that names any. Other findings come back
// unchanged. The submission can write to stderr, so it decides no verdict.
func ExplainRace(f spec.Finding, stderr string) spec.Finding {
	if f.Check != spec.CheckRace || f.Status != spec.Fail {
		return f
	}
	reports := strings.Split(stderr, "WARNING: DATA RACE\n")[1:]
	for _, report := range reports {
		stacks := strings.SplitN(report, "\n\n", 3)
		var accesses []string
		for _, stack := range stacks[:min(len(stacks), 2)] {
			at, ok := innermost(stack)
			if !ok {
				continue
			}
			at.Message = "a read"
			if header, _, _ := strings.Cut(stack, "\n"); strings.Contains(strings.ToLower(header), "write") {
				at.Message = "a write"
			}
			accesses = append(accesses, fmt.Sprintf("%s at %s:%d", at.Message, at.File, at.Line))
			at.Message += " that races"
			f.Locations = append(f.Locations, at)
		}
		if len(accesses) > 0 {
			accesses = append(accesses, "an access elsewhere")
			f.Message = fmt.Sprintf("Go's race detector found that nothing orders %s and %s, made by different threads.", accesses[0], accesses[1])
			return f
		}
	}
	if len(reports) > 0 {
		f.Message = "Go's race detector found a race on the guarded data: what one thread did before its call " +
			"is not ordered before what the next one does after its own."
	}
	return f
}
