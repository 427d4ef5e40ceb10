package explore

import (
	"fmt"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// Replay plays the schedule in a token against the program as it is now.
//
// Any edit can shift the steps, so that the old schedule misses a fault that is
// still there. If the schedule does not fail, its scenario is therefore explored
// afresh, and the finding passes only if that shows no fault either.
func Replay(p sim.Program, part spec.Part, text string) (spec.Finding, error) {
	const runs, budget = 200, 5_000_000
	t, err := decodeToken(text)
	if err != nil {
		return spec.Finding{}, err
	}
	if t.part != part.Name {
		return spec.Finding{}, fmt.Errorf("the replay token is for %s, not %s", t.part, part.Name)
	}
	if err := t.scene.validate(part.Kind); err != nil {
		return spec.Finding{}, fmt.Errorf("the replay token does not fit %s: %w", part.Name, err)
	}
	x := newExplorer(p, part)
	defer x.run.m.Close()
	if x.confirms(t.schedule, t.check) {
		return x.explain(t.schedule, t.check), nil
	}
	seeds := runs
	if t.scene.mode == LongHold || t.scene.rounds > runs {
		seeds = 1 + int(t.seed)
	}
	x.explore("the token's scenario", t.scene, seeds, budget)
	for _, check := range append([]spec.Check{t.check}, tokenChecks...) {
		if f := x.failed[check]; f != nil {
			f.Message = "The recorded schedule no longer fails, but another with the same calls does. " + f.Message
			return *f, nil
		}
	}
	f := spec.Finding{Check: t.check, Status: spec.Pass, Coverage: x.coverage,
		Message: "The recorded schedule no longer fails, and the explorer found no other with the same calls that does."}
	if x.gaveUp != "" {
		f.Status, f.Message = spec.Inconclusive, x.excuse()
	}
	return f, nil
}
