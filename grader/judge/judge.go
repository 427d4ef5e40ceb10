// Package judge grades one submission: it checks the source, builds it, runs it
// in the sandbox under the explorer and on real goroutines, and scores it.
//
// What a student's code does to a process costs only the part that did it. What
// goes wrong with the grader or the machine is an error, and never a score.
package judge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/score"
	"lockgrade/grader/source"
)

// Options adjust a Judge. The zero value is for grading other people's code.
type Options struct {
	// NoSandbox runs submissions with the user's own access to files and the
	// network. Limits on time and memory still hold.
	NoSandbox bool
	// Parts names the parts to grade. The default is all of them.
	Parts []string
	// CacheDir is passed to build.OpenCache.
	CacheDir string
	// Fresh runs every check again, whatever the cache remembers.
	Fresh bool
	// Memory is the bytes that all of the Judge's processes may use together, unless
	// it is 0. It lowers the manifest's limit if that is more.
	Memory int64
}

// A Judge grades submissions to one assignment. It is safe for concurrent use.
type Judge struct {
	assignment *course.Assignment
	parts      []course.Part
	options    Options
	room       *room

	toolchain *build.Toolchain
	cache     *build.Cache
	library   *build.Library
	scratch   *build.Scratch
	// course has the kit and the references.
	course map[build.Mode]*build.Set
}

// New returns a Judge, which must be closed. It fails if this machine cannot
// grade, and says what to install. The first call on a machine compiles the checks.
func New(ctx context.Context, a *course.Assignment, options Options) (*Judge, error) {
	j := &Judge{assignment: a, options: options, room: newRoom(options.Memory)}
	var err error
	if j.parts, err = choose(a, options.Parts); err != nil {
		return nil, err
	}
	if j.toolchain, err = build.FindToolchain(ctx); err != nil {
		return nil, err
	}
	if _, err := j.toolchain.CCompiler(); err != nil {
		return nil, err
	}
	if !options.NoSandbox {
		if err := sandbox.Available(); err != nil {
			return nil, fmt.Errorf("%w; grade on another machine, or pass --no-sandbox if you trust every submission", err)
		}
	}
	if j.cache, err = build.OpenCache(options.CacheDir); err != nil {
		return nil, err
	}
	if j.library, err = j.cache.Library(ctx, j.toolchain, recipe(a)); err != nil {
		return nil, err
	}
	if j.scratch, err = build.NewScratch(); err != nil {
		return nil, errors.Join(fmt.Errorf("make a temporary folder: %w", err), j.library.Close())
	}
	j.course = courseSets(j.builder(j.scratch.Dir), a, j.parts)
	return j, nil
}

// Close removes the Judge's temporary files.
func (j *Judge) Close() error { return errors.Join(j.scratch.Close(), j.library.Close()) }

// GoVersion returns the version of Go that compiles submissions.
func (j *Judge) GoVersion() string { return j.toolchain.Version }

// Result returns a result with no parts, for a submission that was not graded.
func (j *Judge) Result(status result.Status, message string) result.Result {
	r := result.Result{
		Schema: result.Schema, Assignment: j.assignment.Name, Status: status, Message: message,
		CourseHash: j.assignment.Hash, GoVersion: j.GoVersion(),
	}
	for _, part := range j.parts {
		r.Parts = append(r.Parts, score.Part(part, nil))
	}
	_, r.MaxScore = score.Total(r.Parts)
	r.Parts = []result.Part{}
	if status == result.RepoProblem {
		r.Score = new(0.0)
	}
	return r
}

// Grade grades a repo, given by path from its top. One with nothing to grade is
// a result.RepoProblem. An error is never the student's fault.
func (j *Judge) Grade(ctx context.Context, repo source.Files) (result.Result, error) {
	work, err := source.Find(repo, j.assignment.Starters())
	if err != nil {
		return j.Result(result.RepoProblem, err.Error()), nil
	}
	files, undone := withSupplied(j.assignment, work.Files)
	var entries []*entry
	for _, part := range j.parts {
		e := &entry{Part: part, files: files.Closure(part.Name)}
		j.recall(e)
		entries = append(entries, e)
	}
	if pending := where(entries, (*entry).pending); len(pending) > 0 {
		if err := j.judge(ctx, pending); err != nil {
			return result.Result{}, err
		}
		for _, e := range pending {
			j.remember(e)
		}
	}
	r := j.Result(result.Graded, "")
	r.Root, r.Notes, r.Attention = work.Root, slices.Concat(work.Notes, work.Doubts, undone), slices.Concat(work.Doubts, undone)
	for _, e := range entries {
		part := score.Part(e.Part, e.allFindings())
		part.Untouched = source.Untouched(files, e.Skeleton, e.Name)
		r.Parts = append(r.Parts, part)
		if e.unexplored != "" {
			r.Attention = append(r.Attention, fmt.Sprintf("%s was judged on real goroutines alone: %s.", e.Name, e.unexplored))
		}
	}
	total, _ := score.Total(r.Parts)
	r.Score, r.Held = &total, score.Held(r.Parts)
	return r, nil
}

func partNames(a *course.Assignment) []string {
	var names []string
	for _, part := range a.Parts {
		names = append(names, part.Name)
	}
	return names
}

// choose returns the named parts in the assignment's order.
func choose(a *course.Assignment, names []string) ([]course.Part, error) {
	for _, name := range names {
		if known := partNames(a); !slices.Contains(known, name) {
			return nil, fmt.Errorf("%s has no part %q; its parts are %s", a.Name, name, strings.Join(known, ", "))
		}
	}
	return where(a.Parts, func(p course.Part) bool { return len(names) == 0 || slices.Contains(names, p.Name) }), nil
}

func where[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(v T) bool { return !keep(v) })
}
