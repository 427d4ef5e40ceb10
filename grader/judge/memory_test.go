package judge

import (
	"crypto/rand"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

func TestUnchangedPartsAreNotRunAgain(t *testing.T) {
	t.Parallel()
	a, files := spinLocks(t, map[string]string{"wrong": spinLock(`import "homework/h"`, "if h.Skip { return }")})
	files["h/h.go"] = []byte("package h\nconst Skip = true")
	a.Hash = rand.Text()
	first := grade(t, newJudge(t, a, Options{}), files)
	require.Contains(t, failures(first.Parts[0]), "exclusion: ")

	// Without its temporary folder, a judge can only remember.
	remembers := func(options Options) bool {
		j := newJudge(t, a, options)
		require.NoError(t, os.RemoveAll(j.scratch.Dir))
		again, err := j.Grade(t.Context(), files)
		if err == nil {
			assert.Equal(t, first, again)
		}
		return err == nil
	}
	files["unused/unused.go"] = []byte("package unused")
	assert.True(t, remembers(Options{}))
	assert.False(t, remembers(Options{Fresh: true}))
	hash := a.Hash
	a.Hash = "another course"
	assert.False(t, remembers(Options{}))
	a.Hash, files["h/h.go"] = hash, []byte("package h\nconst Skip = false")
	assert.False(t, remembers(Options{}))
}

func TestOnlySureFindingsAreRemembered(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw2-spin")
	j := newJudge(t, a, Options{})
	for name, c := range map[string]struct {
		change           func(*entry)
		decided, pending bool
	}{
		"all passed":              {func(*entry) {}, true, false},
		"throughput failed":       {func(e *entry) { e.add(spec.Finding{Check: spec.CheckThroughput, Status: spec.Fail}) }, true, true},
		"throughput inconclusive": {func(e *entry) { e.add(spec.Finding{Check: spec.CheckThroughput, Status: spec.Inconclusive}) }, true, true},
		"progress inconclusive":   {func(e *entry) { e.add(spec.Finding{Check: spec.CheckProgress, Status: spec.Inconclusive}) }, false, true},
		"a limit was met":         {func(e *entry) { e.provisional = true }, false, true},
		"not explored":            {func(e *entry) { e.unexplored = "it was not" }, false, true},
	} {
		e := passed(a.Parts[0], source.Files{"unique": []byte(rand.Text())})
		c.change(e)
		j.remember(e)
		again := &entry{Part: e.Part, files: e.files}
		j.recall(again)
		assert.Equal(t, []bool{c.decided, c.pending}, []bool{again.decided, again.pending()}, name)
	}
}

func TestThroughputAloneIsMeasuredAgain(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw2-spin")
	a.Hash = rand.Text()
	j := newJudge(t, a, Options{Parts: []string{"exchange"}})
	e := passed(a.Parts[0], Solution(a).Closure("exchange"))
	e.add(spec.Finding{Check: spec.CheckThroughput, Status: spec.Fail})
	j.remember(e)

	part := grade(t, j, Solution(a)).Parts[0]
	assert.Equal(t, part.MaxScore, part.Score)
	assert.Equal(t, "remembered", checkOf(t, part, spec.CheckRace).Message)
	assert.Contains(t, checkOf(t, part, spec.CheckThroughput).Message, "With one thread")
}

func passed(p course.Part, files source.Files) *entry {
	e := &entry{Part: p, files: files}
	for _, check := range append(p.Checks(), spec.CheckBuild, spec.CheckRules) {
		e.add(spec.Finding{Check: check, Status: spec.Pass, Message: "remembered"})
	}
	return e
}
