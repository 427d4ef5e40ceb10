package judge

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
)

// Both shortcuts fail here: one part's copy keeps the shared program from building,
// and without the explored test its file has an import that is not used.
func TestExploredTestsFallBackOnBuildsOfTheirOwn(t *testing.T) {
	t.Parallel()
	a, files := testedParts(t, map[string]string{"sound": answer("", ""), "spoiled": answer("", "")})
	entries := map[string]*entry{}
	for i := range a.Parts {
		p := &a.Parts[i]
		p.Explore, p.Points["TestDot"] = []string{"TestDot"}, 16
		p.HiddenTests[p.Name+"/dot_test.go"] = []byte(`package twice
import ("testing"; . "strings")
func TestDot(t *testing.T) { if Repeat("a", Double(1)) != "aa" { t.Fail() } }`)
		entries[p.Name] = &entry{Part: *p, files: files.Closure(p.Name)}
	}
	sound, spoiled := entries["sound"], entries["spoiled"]
	s, err := newJudge(t, a, Options{}).newSubmission()
	require.NoError(t, err)
	require.NoError(t, s.inspect(t.Context(), []*entry{spoiled, sound}))
	require.True(t, spoiled.hasTestsCopy(), "%+v", spoiled.report)
	spoiled.report.Tests.Packages[0].Files["spoiled.go"] = []byte("package twice\nvar _ int = nil")
	require.NoError(t, s.runAll(t.Context(), []*entry{spoiled, sound}))

	explored := func(e *entry) spec.Finding {
		return e.findings[slices.IndexFunc(e.findings, func(f spec.Finding) bool { return f.Check == "TestDot" })]
	}
	assert.Contains(t, explored(sound).Message, "passed under every schedule")
	assert.Equal(t, spec.Inconclusive, explored(spoiled).Status)
	assert.Contains(t, explored(spoiled).Message, "the grader's copy for the explorer does not compile")
	for _, e := range entries {
		assert.Equal(t, spec.Pass, e.status("TestOne"), e.findings)
	}
}
