package explore_test

import (
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/explore"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/result"
	"lockgrade/grader/score"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/batch/driver"
	"lockgrade/internal/testenv"
)

// scoreOf returns what a part that compiles, keeps its rules and is fast would score.
func scoreOf(name string, findings []spec.Finding) result.Part {
	parts, _ := theCourse()
	for _, check := range []spec.Check{spec.CheckBuild, spec.CheckRules, spec.CheckThroughput} {
		findings = append(slices.Clip(findings), spec.Finding{Check: check, Status: spec.Pass})
	}
	return score.Part(parts[name], findings)
}

// assertVerdict checks a sample's findings against its label, which
// testdata/corpus/README.md explains.
func assertVerdict(t *testing.T, name, label string, findings []spec.Finding) {
	t.Helper()
	if label == "efficient" || label == "correct" {
		for _, f := range findings {
			if label == "efficient" || f.Check != spec.CheckCost {
				assert.Equal(t, spec.Pass, f.Status, "%s: %s", f.Check, f.Message)
			}
		}
		return
	}
	label, points, _ := strings.Cut(label, ", ")
	wanted := strings.Split(label, "|")
	assert.True(t, slices.ContainsFunc(failures(findings), func(f spec.Finding) bool {
		return slices.Contains(wanted, string(f.Check)) || f.Check == spec.CheckAlgorithm && slices.Contains(wanted, string(spec.CheckCost))
	}), "none of %s failed", label)
	part := scoreOf(path.Dir(name), findings)
	assert.Less(t, part.Score, part.MaxScore)
	switch points {
	case "0 points":
		assert.Zero(t, part.Score)
	case "some points":
		assert.Positive(t, part.Score)
	default:
		assert.Empty(t, points, "the label cannot be read")
	}
}

func TestCorpus(t *testing.T) {
	const stride = 4
	l := theLibrary(t)
	for _, name := range slices.Sorted(maps.Keys(l.labels)) {
		if probesAlgorithm(name) || path.Base(name) != "reference" && !testenv.Picks(name, stride) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			findings := hidden(t, l.Batch, name)
			// A lock that hangs scores 0 in any case, and can use up the check's budget.
			if trait := l.Part(name).Algorithm; trait != "" && l.labels[name] != "progress" {
				findings = append(findings, traitOf(t, name, trait))
			}
			assertVerdict(t, name, l.labels[name], findings)
			for _, f := range failures(findings) {
				if f.Replay == "" {
					continue
				}
				assert.LessOrEqual(t, len(f.Trace.Steps), 44, "a trace fits on a screen")
				replayed := run(t, l.Batch, driver.Request{Program: name, Token: f.Replay})
				f.Coverage, f.Only = nil, ""
				assert.Equal(t, f, replayed.Findings[0], "the token gives the same finding")
			}
		})
	}
}

func TestTheReferencesAreSearchedCompletely(t *testing.T) {
	l := theLibrary(t)
	parts, _ := theCourse()
	for name, part := range parts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plan := slices.DeleteFunc(scenarios.Hidden(part.Part), func(s explore.Scenario) bool {
				// Four threads are budgeted for the locks that promise an order. The bakery's numbers make too many states.
				tooMany := s.Name == "four threads" && (part.Order == "" || name == "bakery")
				return s.Mode != explore.Exhaustive || s.Cases != nil || s.Timing != sim.Steady || tooMany
			})
			covered := run(t, l.Batch, driver.Request{Program: name + "/reference", Plan: plan}).Findings[0].Coverage
			assert.Len(t, covered, len(plan))
			for _, c := range covered {
				assert.True(t, c.Complete, c.Scenario)
			}
		})
	}
}

func TestFindingsAreTheSameOnEveryRun(t *testing.T) {
	l := theLibrary(t)
	for _, name := range []string{"backoff/exponential", "clh/fresh-nodes", "timedrw/strands-readers", "llsc/three-tries", "hierarchical/reference"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			assert.Equal(t, hidden(t, l.Batch, name), hidden(t, l.Batch, name))
		})
	}
}

// BenchmarkExplore gives the figures in docs/speed.md.
func BenchmarkExplore(b *testing.B) {
	l := theLibrary(b)
	parts, _ := theCourse()
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		b.Run(name, func(b *testing.B) {
			steps, seconds := 0, 0.0
			for b.Loop() {
				response := run(b, l.Batch, driver.Request{Program: name + "/reference", Plan: scenarios.For(parts[name].Part, l.Hints(name+"/reference"))})
				seconds += response.Took.Seconds()
				for _, c := range response.Findings[0].Coverage {
					steps += c.Steps
				}
			}
			b.ReportMetric(float64(steps)/seconds, "steps/s")
		})
	}
}
