package public

import (
	"fmt"
	"slices"
	"strings"

	"lockgrade/grader/spec"
)

var statusWords = map[spec.Status]string{spec.Pass: "ok  ", spec.Fail: "FAIL", spec.Skip: "skip", spec.Inconclusive: "??  "}

// String returns a line for each check, and all that is known of each failure.
func (r Report) String() string {
	var b strings.Builder
	for i := range r.Findings {
		b.WriteString(r.describe(i))
	}
	return b.String()
}

func (r Report) describe(i int) string {
	f := r.Findings[i]
	var b strings.Builder
	fmt.Fprintf(&b, "%s %s: %s. %s\n", statusWords[f.Status], r.Part, f.Check, f.Message)
	for _, at := range f.Locations {
		if f.Trace == nil && at.Message != "" && !strings.Contains(f.Message, place(at)+": "+at.Message) {
			fmt.Fprintf(&b, "  %s: %s\n", place(at), at.Message)
		}
	}
	if f.Trace != nil {
		same := slices.IndexFunc(r.Findings[:i], func(earlier spec.Finding) bool {
			return earlier.Trace != nil && earlier.Trace.String() == f.Trace.String()
		})
		if same >= 0 {
			fmt.Fprintf(&b, "\n  The schedule is the one shown for %s.\n", r.Findings[same].Check)
		} else {
			fmt.Fprintf(&b, "\n%s", f.Trace)
		}
	}
	if f.Replay != "" {
		fmt.Fprintf(&b, "\nReplay: %s\n", spec.ReplayCommand(f.Replay))
	}
	if failed(f) {
		b.WriteString("\n")
	}
	return b.String()
}

func place(at spec.Location) string {
	if at.Line == 0 {
		return at.File
	}
	return fmt.Sprintf("%s:%d", at.File, at.Line)
}

// Summary says in one line which parts fail.
func Summary(reports []Report) string {
	var failing []string
	for _, r := range reports {
		if r.Failed() {
			failing = append(failing, r.Part)
		}
	}
	if len(failing) == 0 {
		return "No public check fails. Grading runs more checks than these."
	}
	return fmt.Sprintf("The public checks fail for %s.", strings.Join(failing, ", "))
}
