package build

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"lockgrade/grader/sandbox"
	"lockgrade/grader/spec"
)

// A Rejection is a failure that the source brought about. Any failure that is
// not clearly one, such as a full disk, is an ordinary error.
type Rejection struct {
	// Reason is a clause: "the compiler used more than 1024 MiB of memory".
	Reason    string
	Locations []spec.Location
}

func (r *Rejection) Error() string { return r.Reason }

var (
	diagnostic = regexp.MustCompile(`(?m)^(?:.*[/\\])??([^/\\\n]+\.go):(\d+)(?::\d+)?(?:\[.*?\])?: (.*)$`)
	// machineFault is how a tool reports trouble with a file of ours.
	machineFault = regexp.MustCompile(`no space left|quota exceeded|input/output error|internal compiler error|could not import .*\((open|read) [^:]`)
	linkFault    = regexp.MustCompile(`(?m)^.*(nosplit stack over|too much data|symbol too large|relocation .* (too big|out of range)|address for .* is too big).*$`)
)

// compileError explains a run of the compiler. names maps base names to paths.
func compileError(out sandbox.Outcome, names map[string]string) error {
	text := out.Stdout.String() + out.Stderr.String()
	var found []spec.Location
	for _, m := range diagnostic.FindAllStringSubmatch(text, -1) {
		line, _ := strconv.Atoi(m[2]) // it is digits
		// A line directive can give a name that is not among them.
		found = append(found, spec.Location{File: cmp.Or(names[m[1]], m[1]), Line: line, Message: m[3]})
	}
	if out.Cause == sandbox.Exited && len(found) > 0 && !machineFault.MatchString(text) {
		return &Rejection{Reason: fmt.Sprintf("%s:%d: %s", found[0].File, found[0].Line, found[0].Message), Locations: found}
	}
	return ToolError("the compiler", out)
}

func linkError(out sandbox.Outcome) error {
	if line := linkFault.FindString(out.Stdout.String() + out.Stderr.String()); line != "" && out.Cause == sandbox.Exited {
		return &Rejection{Reason: "the linker says: " + strings.TrimSpace(line)}
	}
	return ToolError("the linker", out)
}

// ToolError explains the end of a program of ours that read student source. It
// is nil if the program finished, and a *Rejection if it ran into a limit.
func ToolError(tool string, out sandbox.Outcome) error {
	text := strings.TrimSpace(out.Stdout.String() + out.Stderr.String())
	switch {
	case out.Cause == sandbox.Finished:
		return nil
	case out.Cause == sandbox.TooMuchCPU || out.Cause == sandbox.TooMuchMemory || out.Cause == sandbox.TooMuchOutput:
		return &Rejection{Reason: fmt.Sprintf("%s %s; look for huge or deeply nested types and data", tool, out.Reason)}
	case strings.Contains(text, "fatal error: stack overflow"):
		return &Rejection{Reason: tool + " ran out of stack; look for deeply nested types and expressions"}
	}
	const shown = 2000
	return fmt.Errorf("%s %s: %s", tool, out.Reason, text[:min(len(text), shown)])
}
