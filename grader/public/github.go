package public

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"lockgrade/grader/actions"
	"lockgrade/grader/spec"
)

// GitHub prints the reports as a job's log, marks the faulty lines, and writes
// the job's summary.
func GitHub(w io.Writer, reports []Report) error {
	var log strings.Builder
	for _, r := range reports {
		log.WriteString(r.String())
	}
	if err := actions.Log(w, log.String()+Summary(reports)); err != nil {
		return err
	}
	if err := actions.Annotate(w, annotations(reports)); err != nil {
		return err
	}
	return actions.AppendSummary(markdown(reports))
}

// annotations has every part's first before any part's second, because GitHub
// shows only a few.
func annotations(reports []Report) []actions.Annotation {
	var byPart [][]actions.Annotation
	total := 0
	for _, r := range reports {
		byPart = append(byPart, r.annotations())
		total += len(byPart[len(byPart)-1])
	}
	var all []actions.Annotation
	for rank := 0; len(all) < total; rank++ {
		for _, own := range byPart {
			if rank < len(own) {
				all = append(all, own[rank])
			}
		}
	}
	return all
}

// annotations has the likeliest line of each check, and then the other lines.
func (r Report) annotations() []actions.Annotation {
	levels := map[spec.Status]actions.Level{spec.Fail: actions.Error, spec.Inconclusive: actions.Warning}
	var first, rest []actions.Annotation
	for _, f := range r.Findings {
		note := actions.Annotation{Level: levels[f.Status], Title: fmt.Sprintf("%s: %s", r.Part, f.Check)}
		if note.Level == "" {
			continue
		}
		lead := note
		lead.Message = strings.TrimSpace(Report{r.Part, []spec.Finding{f}}.String())
		for i, at := range f.Locations {
			if i == 0 {
				lead.File, lead.Line = at.File, at.Line
				continue
			}
			note.File, note.Line, note.Message = at.File, at.Line, cmp.Or(at.Message, f.Message)
			rest = append(rest, note)
		}
		first = append(first, lead)
	}
	return append(first, rest...)
}

func markdown(reports []Report) string {
	table := "| Part | Result | Failed | Skipped or undecided |\n|---|---|---|---|\n"
	var details []string
	for _, r := range reports {
		checks := func(statuses ...spec.Status) string {
			var names []string
			for _, f := range r.Findings {
				if slices.Contains(statuses, f.Status) {
					names = append(names, string(f.Check))
				}
			}
			return strings.Join(names, ", ")
		}
		verdict, open := "passes", checks(spec.Skip, spec.Inconclusive)
		if r.Failed() {
			verdict = "**fails**"
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", r.Part, verdict, checks(spec.Fail), open)
		if r.Failed() || open != "" {
			details = append(details, fmt.Sprintf("### `%s`\n\n%s", r.Part, actions.Fence(strings.TrimSpace(r.String()))))
		}
	}
	return actions.Summary(append([]string{"## Public checks\n", Summary(reports) + "\n", table}, details...)...)
}
