package spec

// A Check is one question asked of a part.
type Check string

// The checks, in the order that reports show them.
const (
	CheckBuild      Check = "build"
	CheckRules      Check = "rules"
	CheckExclusion  Check = "exclusion"
	CheckProgress   Check = "progress"
	CheckFairness   Check = "fairness"
	CheckContract   Check = "contract"
	CheckRace       Check = "race"
	CheckCost       Check = "cost"
	CheckThroughput Check = "throughput"
)

// Correctness returns the checks from exclusion to race that apply to the part.
func (p Part) Correctness() []Check {
	var checks []Check
	if p.Kind != KindBarrier && p.Kind != KindQueue {
		checks = append(checks, CheckExclusion)
	}
	checks = append(checks, CheckProgress)
	if p.Order != "" {
		checks = append(checks, CheckFairness)
	}
	return append(checks, CheckContract, CheckRace)
}

// A Status is a check's verdict.
type Status string

// The verdicts. An inconclusive check keeps its points and is flagged to staff.
const (
	Pass         Status = "pass"
	Fail         Status = "fail"
	Skip         Status = "skip"
	Inconclusive Status = "inconclusive"
)

// A Finding is what one check saw.
type Finding struct {
	Check  Check  `json:"name"`
	Status Status `json:"status"`
	// Message says what happened, in a sentence or a few.
	Message string `json:"message"`
	// Locations are the lines to look at, the likeliest first.
	Locations []Location `json:"locations,omitempty"`
	// Trace is the schedule that shows a failure.
	Trace *Trace `json:"trace,omitempty"`
	// Replay is the token that runs Trace again; see ReplayCommand.
	Replay string `json:"replay,omitempty"`
	// Coverage says what was searched completely and what was sampled.
	Coverage []Coverage `json:"coverage,omitempty"`
}

// A Location is a line of a submission.
type Location struct {
	// File is relative to the module's root, with forward slashes.
	File    string `json:"file"`
	Line    int    `json:"line"`
	Message string `json:"message,omitempty"`
}

// Coverage is how thoroughly the explorer tried one scenario.
type Coverage struct {
	Scenario string `json:"scenario"`
	// Complete means that every interleaving was covered.
	Complete bool `json:"complete"`
	States   int  `json:"states,omitempty"`
	Runs     int  `json:"runs"`
	Steps    int  `json:"steps"`
	// Note qualifies the coverage, as when retry counters were folded.
	Note string `json:"note,omitempty"`
}

// ReplayCommand is what a student types in their repo to replay a token. The
// token names its part.
func ReplayCommand(token string) string { return "go tool homework replay " + token }
