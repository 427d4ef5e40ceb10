package judge

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// Solution returns the references, laid out as a submission.
func Solution(a *course.Assignment) source.Files {
	return gather(a, func(p course.Part) source.Files { return p.Reference })
}

func gather(a *course.Assignment, of func(course.Part) source.Files) source.Files {
	files := source.Files{}
	for _, part := range a.Parts {
		maps.Copy(files, of(part))
	}
	return files
}

// A Verification is how an assignment's own files score.
type Verification struct {
	Reference, Skeleton result.Result
}

// Verify grades the references and the skeletons.
func (j *Judge) Verify(ctx context.Context) (Verification, error) {
	var v Verification
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		v.Reference, err = j.Grade(ctx, Solution(j.assignment))
		return err
	})
	group.Go(func() (err error) {
		v.Skeleton, err = j.Grade(ctx, gather(j.assignment, func(p course.Part) source.Files { return p.Skeleton }))
		return err
	})
	err := group.Wait()
	return v, err
}

// Faults says what is wrong with the assignment. It is sound if each reference
// passes every check, and each skeleton builds, keeps the rules and scores 0.
func (v Verification) Faults() []string {
	var faults []string
	for _, r := range []result.Result{v.Reference, v.Skeleton} {
		if r.Status != result.Graded {
			faults = append(faults, r.Message)
		}
	}
	for _, part := range v.Reference.Parts {
		for _, c := range part.Checks {
			if c.Status == spec.Fail {
				faults = append(faults, fmt.Sprintf("the reference for %s fails %s: %s", part.Name, c.Check, c.Message))
			}
		}
		if part.Score < part.MaxScore {
			faults = append(faults, fmt.Sprintf("the reference for %s scores %v of %v", part.Name, part.Score, part.MaxScore))
		}
	}
	for _, part := range v.Skeleton.Parts {
		for _, c := range part.Checks {
			if c.Score > 0 {
				faults = append(faults, fmt.Sprintf("the skeleton of %s earns %v for %s, and must earn nothing", part.Name, c.Score, c.Check))
			} else if c.Status == spec.Fail && (c.Check == spec.CheckBuild || c.Check == spec.CheckRules) {
				faults = append(faults, fmt.Sprintf("the skeleton of %s fails %s: %s", part.Name, c.Check, c.Message))
			}
		}
	}
	return faults
}

// Doubts lists what earned the references their points without being shown.
func (v Verification) Doubts() []string {
	doubts := slices.Clone(v.Reference.Attention)
	for _, part := range v.Reference.Parts {
		for _, c := range part.Checks {
			if c.Status == spec.Inconclusive {
				doubts = append(doubts, fmt.Sprintf("for the reference for %s, %s is inconclusive: %s", part.Name, c.Check, c.Message))
			}
		}
	}
	return doubts
}
