package explore_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

// starvationMutants each replace one piece of testdata/starvation.go. None makes
// a difference until a waiter has lost a race after a long wait.
var starvationMutants = map[string][2]string{
	"a newcomer takes a lock that is being handed over": {"old&(held|handOff) == 0", "old&held == 0"},
	"the heir does not mark the lock held":              {"int32(held - sleeper)", "int32(-sleeper)"},
	"a hand-off wakes nobody":                           {"!= 0 {\n\t\tm.wake()", "!= 0 {\n\t\tm.passes.Add(1)"},
	"a late Unlock wakes a second heir":                 {"state&(held|roused|handOff) == 0", "state&(held|roused) == 0"},
	"the heir writes back a stale count":                {"m.state.Add(uint32(change))", "m.state.Store(state + uint32(change))"},
	"a patient heir forgets the other sleepers":         {"\tchange := int32", "\tif !hungry {\n\t\tm.state.Store(held)\n\t\treturn\n\t}\n\tchange := int32"},
}

func TestAStarvationModeIsExplored(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/starvation.go")
	require.NoError(t, err)
	parts, kit := theCourse()
	part, b := parts["futexmutex"].Part, batch.New(kit)
	require.NoError(t, b.Add("right", part, source.Files{mainFile(part.Name): text}))
	for name, edit := range starvationMutants {
		require.Equal(t, 1, strings.Count(string(text), edit[0]), name)
		mutant := strings.Replace(string(text), edit[0], edit[1], 1)
		require.NoError(t, b.Add(name, part, source.Files{mainFile(part.Name): []byte(mutant)}))
	}
	require.NoError(t, b.Build(t.TempDir()))

	// The first scenarios show that the lock reads the clock.
	timed := slices.DeleteFunc(scenarios.Hidden(part)[len(explore.Public(part)):], func(s explore.Scenario) bool { return s.Timing == sim.Steady })
	plan := slices.Concat(explore.Public(part), timed)
	for _, f := range run(t, b, driver.Request{Program: "right", Plan: plan}).Findings {
		assert.Equal(t, spec.Pass, f.Status, describe(f))
	}
	for name := range starvationMutants {
		response := run(t, b, driver.Request{Program: name, Plan: plan})
		failed := failures(response.Findings)
		if !assert.NotEmpty(t, failed, name) {
			continue
		}
		i := slices.IndexFunc(failed, func(f spec.Finding) bool { return f.Replay != "" })
		replayed := run(t, b, driver.Request{Program: name, Token: failed[i].Replay}).Findings[0]
		assert.Equal(t, failed[i].Message, replayed.Message, name)
	}
}
