package public

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/public/layout"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// A tail keeps the end of what is written to it, so that a program may print
// without end and still be heard when it dies.
type tail struct{ text []byte }

const tailBytes = 128 << 10

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	if len(t.text) > 2*tailBytes {
		t.text = slices.Clone(t.text[len(t.text)-tailBytes:])
	}
	return len(p), nil
}

func (t *tail) String() string { return string(t.text) }

var (
	crashStart = regexp.MustCompile(`(?m)^(WARNING: DATA RACE|panic: |fatal error: )`)
	stackLine  = regexp.MustCompile(`(?m)^(\s+)(\S.*\.go):(\d+)(?: .*)?$`)
)

// crash returns the start of the runtime's report in what a program printed,
// with the student's files under their own names, and their lines in it. It
// returns "" if there is no such report.
func crash(output string, work source.Files) (string, []spec.Location) {
	start := crashStart.FindStringIndex(output)
	if start == nil {
		return "", nil
	}
	// Where the test started its goroutines says nothing of the student's code.
	report, _, _ := strings.Cut(output[start[0]:], "\n\nGoroutine ")
	const shown = 30
	lines := strings.Split(strings.TrimSpace(report), "\n")
	lines = lines[:min(len(lines), shown)]
	var locations []spec.Location
	for i, line := range lines {
		match := stackLine.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		_, name, _ := strings.Cut(match[2], "/"+layout.Dir+"/")
		for _, own := range work.Paths() {
			if strings.HasSuffix(match[2], "/"+own) && len(own) > len(name) {
				name = own
			}
		}
		if name != "" {
			lines[i] = match[1] + name + ":" + match[3]
		}
		number, _ := strconv.Atoi(match[3]) // it is digits
		if at := (spec.Location{File: name, Line: number}); work[name] != nil && !slices.Contains(locations, at) {
			locations = append(locations, at)
		}
	}
	return strings.Join(lines, "\n"), locations
}
