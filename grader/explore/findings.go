package explore

import (
	"fmt"

	"lockgrade/grader/spec"
)

var passed = map[spec.Check]string{
	spec.CheckExclusion: "No schedule put a thread inside that should have been kept out",
	spec.CheckProgress:  "No schedule led to a deadlock, a livelock or a lost wake-up",
	spec.CheckFairness:  "No schedule broke the promised order",
	spec.CheckContract:  "No schedule led to a panic or a wrong result",
	spec.CheckRace:      "No schedule had a data race",
}

func (x *explorer) findings() []spec.Finding {
	x.addConsequences()
	complete := 0
	for _, c := range x.coverage {
		if c.Complete {
			complete++
		}
	}
	var findings []spec.Finding
	for _, check := range x.part.Correctness() {
		f := spec.Finding{Check: check, Status: spec.Pass, Message: fmt.Sprintf(
			"%s (scenarios searched completely: %d; sampled: %d).", passed[check], complete, len(x.coverage)-complete)}
		if failure := x.failed[check]; failure != nil {
			f = *failure
		} else if x.gaveUp != "" {
			f.Status, f.Message = spec.Inconclusive, x.excuse()
		}
		findings = append(findings, f)
	}
	findings[0].Coverage = x.coverage
	return findings
}

// addConsequences fails the checks that another's failure decides.
func (x *explorer) addConsequences() {
	follows := func(check, cause spec.Check, message string) {
		if x.failed[cause] != nil && x.failed[check] == nil {
			x.failed[check] = &spec.Finding{Check: check, Status: spec.Fail, Message: message}
		}
	}
	if x.guardedRace && x.failed[spec.CheckExclusion] != nil {
		delete(x.failed, spec.CheckRace) // a second trace would show the same fault
	}
	follows(spec.CheckRace, spec.CheckExclusion, "Threads that are inside together race on the data that the lock guards; see exclusion.")
	if x.run.called == 0 {
		follows(spec.CheckProgress, spec.CheckContract, "Nobody can get in, because New always fails; see contract.")
	}
	for _, v := range []verb{verbLock, verbUnlock, verbRLock, verbRUnlock, verbWait, verbEnqueue, verbDequeue} {
		if x.run.called&^x.run.returned&(1<<v) != 0 {
			follows(spec.CheckProgress, spec.CheckContract, "No call of "+methods[v]+" ever returns; see contract.")
		}
	}
}

func (x *explorer) excuse() string {
	return "The explorer could not follow this code: " + x.gaveUp + "."
}
