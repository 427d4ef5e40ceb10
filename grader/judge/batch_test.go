package judge

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/course"
	"lockgrade/grader/spec"
)

// The explorer's clock has no time zone, so these locks go wrong only on real
// goroutines, where they take turns in a process.
func TestALockInABatchCostsOnlyItself(t *testing.T) {
	t.Parallel()
	const onReal = `import "time"; func real() bool { return time.Now().Location() == time.Local }; `
	a, files := spinLocks(t, map[string]string{
		"a": spinLock("", ""),
		"b": spinLock(onReal, `if real() { panic("oops") }`),
		"c": spinLock("", ""),
		"d": spinLock(onReal+`func deep(n int) int { return deep(n+1) + 1 }`, `if real() { deep(0) }`),
		"e": spinLock("", ""),
		"f": spinLock(onReal+"var calls int", `if real() { calls++ }`),
		"g": spinLock("", ""),
	})
	slices.SortFunc(a.Parts, func(p, q course.Part) int { return strings.Compare(p.Name, q.Name) })
	r := grade(t, newJudge(t, a, Options{Fresh: true}), files)
	for _, right := range []string{"a", "c", "e", "g"} {
		for _, c := range partOf(t, r, right).Checks {
			assert.Equal(t, spec.Pass, c.Status, "%s: %s: %s", right, c.Check, c.Message)
		}
	}
	assert.Regexp(t, `(?m)^contract: .*on real goroutines: panic: oops \[b/lock.go:7\]`, failures(partOf(t, r, "b")))
	assert.Contains(t, checkOf(t, partOf(t, r, "d"), spec.CheckContract).Message, "overflowed its stack")
	assert.Regexp(t, `^race: .*at f/lock.go:7`, failures(partOf(t, r, "f")))
}

func TestTheSolutionTakesOneProcessForEachRealCheck(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw2-spin")
	s, err := newJudge(t, a, Options{}).newSubmission()
	require.NoError(t, err)
	var entries []*entry
	for _, p := range a.Parts {
		entries = append(entries, &entry{Part: p, files: Solution(a).Closure(p.Name)})
	}
	require.NoError(t, s.inspect(t.Context(), entries))
	require.NoError(t, s.runAll(t.Context(), entries))
	for _, link := range []func(*entry) (string, error){racedProgram, plainProgram} {
		batches, err := batchesOf(entries, link)
		require.NoError(t, err)
		require.Len(t, batches, 1)
		assert.Equal(t, entries, batches[0].entries)
	}
}

func TestALockThatCannotBeInlinedIsBuiltAsItWasWritten(t *testing.T) {
	t.Parallel()
	a, files := spinLocks(t, map[string]string{
		"right":   spinLock("", ""),
		"clashes": spinLock(`import main "math"; const most = main.MaxInt8`, ""),
	})
	r := grade(t, newJudge(t, a, Options{Fresh: true}), files)
	assert.Equal(t, r.MaxScore, *r.Score, "%+v", r.Parts)
}
