package report

import (
	"fmt"
	"strings"

	"lockgrade/grader/actions"
	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// markdown returns a student's report.
func markdown(g policy.Grade) string {
	r := g.Result
	blocks := []string{
		fmt.Sprintf("# %s: %s\n", inline(r.Assignment), inline(who(r))),
		fmt.Sprintf("**Score: %s**\n", total(g)),
	}
	var list strings.Builder
	for _, f := range facts(g) {
		fmt.Fprintf(&list, "- %s: %s\n", f.Label, inline(f.Text))
	}
	blocks = append(append(blocks, list.String()), preface(g)...)
	for _, p := range r.Parts {
		blocks = append(blocks, fmt.Sprintf("## %s: %s\n", inline(p.Name), outOf(g.PartScore(p), p.MaxScore)), checkTable(p))
		blocks = append(append(blocks, explanations(p)...), coverageList(p))
	}
	var b strings.Builder
	for _, block := range append(blocks, inline(provenance(r))) {
		if block != "" {
			b.WriteString(strings.TrimSuffix(block, "\n") + "\n\n")
		}
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// who names a student.
func who(r result.Result) string {
	if r.Name == "" {
		return r.Student
	}
	return r.Name + " (" + r.Student + ")"
}

// preface returns the blocks that come before the parts' details.
func preface(g policy.Grade) []string {
	var rows []string
	for _, p := range g.Result.Parts {
		rows = append(rows, scoreRow(p.Name, outOf(g.PartScore(p), p.MaxScore), verdict(p)))
	}
	return []string{remarks(g.Result), scoreTable(rows)}
}

// remarks says what was wrong with a repo or assumed about it, or is "".
func remarks(r result.Result) string {
	text := strings.TrimSpace(strings.Join(append([]string{problem(r)}, r.Notes...), "\n"))
	if text == "" {
		return ""
	}
	return fenced(text)
}

func scoreRow(part, score, checks string) string {
	return fmt.Sprintf("| %s | %s | %s |\n", inline(part), score, inline(checks))
}

func scoreTable(rows []string) string {
	if len(rows) == 0 {
		return ""
	}
	return "| Part | Score | Checks |\n|---|--:|---|\n" + strings.Join(rows, "")
}

func checkTable(p result.Part) string {
	rows := "| Check | Result | Points | |\n|---|---|--:|---|\n"
	for _, c := range p.Checks {
		message := c.Message
		if notable(c) {
			message = "See below."
		}
		rows += fmt.Sprintf("| %s | %s | %s | %s |\n", inline(string(c.Check)), inline(string(c.Status)), earned(c), inline(message))
	}
	if why := forfeit(p); why != "" {
		rows += "\n" + inline(why) + "\n"
	}
	return rows
}

// earned returns a check's points, or "" if it carries none.
func earned(c result.Check) string {
	if c.MaxScore == 0 {
		return ""
	}
	return outOf(c.Score, c.MaxScore)
}

func explanations(p result.Part) []string {
	var blocks []string
	for _, c := range p.Checks {
		if notable(c) {
			blocks = append(blocks, fenced(Explain(p.Name, c.Finding)))
		}
	}
	return blocks
}

func coverageList(p result.Part) string {
	list := ""
	for _, line := range extents(p) {
		list += "- " + inline(line) + "\n"
	}
	if list == "" {
		return ""
	}
	return "Coverage: " + explored(p) + ".\n\n" + list
}

// fenced returns text as a Markdown code block, the one place where GitHub makes
// no link or mention of it. Long lines of prose are wrapped. Indented lines,
// such as a trace's, and the replay command stay as they are.
func fenced(text string) string {
	const width = 100
	var b strings.Builder
	for line := range strings.Lines(visible(text)) {
		for len(line) > width && line[0] != ' ' && !strings.Contains(line, spec.ReplayCommand("")) {
			space := strings.LastIndexByte(line[:width], ' ')
			if space < 0 {
				break
			}
			b.WriteString(line[:space] + "\n")
			line = line[space+1:]
		}
		b.WriteString(line)
	}
	return actions.Fence(b.String())
}
