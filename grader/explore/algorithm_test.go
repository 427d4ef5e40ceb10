package explore_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
	"lockgrade/internal/algorithm"
	"lockgrade/internal/batch/driver"
)

// probesAlgorithm reports whether a sample is from testdata/algorithm.txtar.
func probesAlgorithm(name string) bool { return strings.Contains(name, "/algorithm-") }

func traitOf(t *testing.T, name string, trait spec.Algorithm) spec.Finding {
	t.Helper()
	f := run(t, theLibrary(t).Batch, driver.Request{Program: name, Algorithm: trait}).Findings[0]
	if f.Status == spec.Fail {
		require.NotNil(t, f.Trace, "a failure is shown: %s", f.Message)
		assert.LessOrEqual(t, len(f.Trace.Steps), 64, "%s", f.Trace)
		assert.NotEmpty(t, f.Cause)
		assert.Len(t, f.Locations, 1, f.Message)
	}
	return f
}

func TestAlgorithmPassesVariantsAndFailsDisguises(t *testing.T) {
	l := theLibrary(t)
	for _, name := range slices.Sorted(maps.Keys(l.labels)) {
		if !probesAlgorithm(name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := traitOf(t, name, l.Part(name).Algorithm)
			assert.Equal(t, spec.Status(l.labels[name]), f.Status, describe(f))
		})
	}
}

func TestAReferenceScoresNothingInAPartWhoseTraitItLacks(t *testing.T) {
	// Every trait that each reference has, of those that its kind can be asked for.
	has := map[string]string{
		"peterson":     "bounded-values",
		"filter":       "bounded-values takes-a-place",
		"bakery":       "single-writer takes-a-place",
		"exchange":     "swap no-queue bounded-values",
		"cas":          "compare-and-swap no-queue bounded-values",
		"ttas":         "swap no-queue bounded-values",
		"backoff":      "swap no-queue bounded-values",
		"ticket":       "takes-a-place",
		"anderson":     "takes-a-place watches-slot bounded-values", // its tickets matter only modulo n
		"clh":          "takes-a-place watches-ahead bounded-values",
		"mcs":          "takes-a-place watches-own bounded-values",
		"hierarchical": "compare-and-swap no-queue bounded-values",
		"cohort":       "takes-a-place",
		"rwlock":       "shared-readers",
		"timedrw":      "shared-readers",
	}
	parts, _ := theCourse()
	for name, traits := range has {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, trait := range algorithm.For(parts[name].Kind.Info()) {
				f := traitOf(t, name+"/reference", trait)
				if slices.Contains(strings.Fields(traits), string(trait)) {
					assert.Equal(t, spec.Pass, f.Status, "%s: %s", trait, describe(f))
					continue
				}
				assert.Equal(t, spec.Fail, f.Status, "%s: %s", trait, describe(f))
				for _, target := range parts {
					if target.Algorithm == trait {
						assert.Zero(t, scoreOf(target.Name, append(allPass(target.Part), f)).Score, target.Name)
					}
				}
			}
		})
	}
}

func allPass(part spec.Part) []spec.Finding {
	findings := []spec.Finding{{Check: spec.CheckCost, Status: spec.Pass}}
	for _, check := range part.Correctness() {
		findings = append(findings, spec.Finding{Check: check, Status: spec.Pass})
	}
	return findings
}

func TestAnAlgorithmFailureSaysWhatItSaw(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"cas/takes-by-or":  `taken by an atomic Or on word \(cas\.go:\d+\)`,
		"filter/is-bakery": `the values stored in label\[\d\] \(filter\.go:\d+\) kept growing`,
		"bakery/algorithm-filter-with-dummy-numbers": `Threads 0 and 1 both store to victim\[\d\]`,
		"mcs/is-ticket":                      `thread 3 waited on serving, and thread 4 behind it on serving`,
		"mcs/algorithm-clh-with-dummy-links": `thread 3 waited on \S+\.done, .* follows from the thread ahead, as in a CLH lock`,
		"hierarchical/cohort-under-its-name": `thread 2 could not take it before thread 1 had`,
	} {
		assert.Regexp(t, want, traitOf(t, name, theLibrary(t).Part(name).Algorithm).Message, name)
	}
}

func TestAlgorithmIsUndecidedForALockThatBreaksDown(t *testing.T) {
	t.Parallel()
	for name, why := range map[string]string{"peterson/lock-two": "stopped getting in", "hierarchical/zero-is-free": "two threads were inside"} {
		f := traitOf(t, name, theLibrary(t).Part(name).Algorithm)
		assert.Equal(t, spec.Inconclusive, f.Status, name)
		assert.Contains(t, f.Message, why)
	}
}
