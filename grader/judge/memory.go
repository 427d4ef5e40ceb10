package judge

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sirupsen/logrus"

	"lockgrade/grader/spec"
)

// key names all that a part's findings depend on. The course's hash covers the
// grader's own checks, and the library's name covers the toolchain.
func (j *Judge) key(e *entry) string {
	return fmt.Sprintln("findings", j.assignment.Hash, filepath.Base(j.library.Dir), j.options.NoSandbox, j.limits().Memory, e.Name, e.files.Hash())
}

// recall fills in what was found when the same source was last graded.
func (j *Judge) recall(e *entry) {
	if j.options.Fresh {
		return
	}
	var findings []spec.Finding
	if text, ok := j.cache.Get(j.key(e)); ok && json.Unmarshal(text, &findings) == nil {
		e.findings, e.decided = findings, true
	}
}

// remember keeps the findings that another run could only repeat. Throughput is
// measured again unless it passed.
//
// A hidden test on real goroutines may pass or fail by luck. Its first verdict is
// kept whichever it is: if only passes were, regrading would drift up to full marks.
func (j *Judge) remember(e *entry) {
	findings := where(e.findings, func(f spec.Finding) bool { return f.Check != spec.CheckThroughput || f.Status == spec.Pass })
	undecided := func(f spec.Finding) bool { return f.Status == spec.Inconclusive && e.isLock() }
	if e.provisional || e.unexplored != "" || slices.ContainsFunc(findings, undecided) {
		return
	}
	text, err := json.Marshal(findings)
	if err == nil {
		err = j.cache.Put(j.key(e), text)
	}
	if err != nil {
		logrus.WithError(err).Debugf("The findings for %s were not cached.", e.Name)
	}
}
