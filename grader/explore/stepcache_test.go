package explore_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch/driver"
)

// fourThreads is a complete search, with a budget that no test reaches.
func fourThreads() explore.Scenario {
	return explore.Scenario{Name: "four threads", Scripts: slices.Repeat([]string{"lock unlock"}, 4), Size: spec.Size{PerNode: 2}, Budget: 50_000_000}
}

// The step cache must give the graph that running every step gives, and so the
// same verdicts, on safety and on liveness.
func TestTheStepCacheChangesNoGraph(t *testing.T) {
	endless := explore.Scenario{Scripts: slices.Repeat([]string{"lock unlock"}, 3), Rounds: explore.Forever, Budget: 50_000_000}
	twice := explore.Scenario{Scripts: slices.Repeat([]string{"lock unlock lock unlock"}, 3), Budget: 50_000_000}
	crowded := fourThreads()
	crowded.Rounds = 2
	for name, scenario := range map[string]explore.Scenario{
		"mcs/reference": fourThreads(), "clh/reference": fourThreads(), "cohort/reference": fourThreads(),
		"futexmutex/reference": twice, "ttas/plain-peek": crowded, "mcs/tail-two-steps": fourThreads(),
		"filter/reference": endless, "filter/one-bit": fourThreads(), "clh/joins-before-marking": fourThreads(),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			search := func(uncached bool) (verdicts []spec.Status, covered spec.Coverage) {
				scenario.Uncached = uncached
				findings := run(t, theLibrary(t).Batch, driver.Request{Program: name, Plan: []explore.Scenario{scenario}}).Findings
				for _, f := range findings {
					verdicts = append(verdicts, f.Status)
				}
				return verdicts, findings[0].Coverage[0]
			}
			want, plain := search(true)
			got, cached := search(false)
			assert.Equal(t, want, got)
			assert.Equal(t, plain.States, cached.States)
			assert.Equal(t, plain.Complete, cached.Complete)
			require.NotEqual(t, plain.Runs, cached.Runs, "the search is too small to use the cache")
		})
	}
}
