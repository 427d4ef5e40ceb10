// Command autograder grades one submission on Gradescope. The zip that grade
// export gradescope writes carries its source, and builds it during setup.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lockgrade/grader/course"
	"lockgrade/grader/judge"
	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
)

// An autograder works in the folder that Gradescope lays out at root.
type autograder struct {
	root, courseDir, assignment string
	noSandbox                   bool
}

func main() {
	var g autograder
	flag.StringVar(&g.root, "root", "/autograder", "Gradescope's `folder`")
	flag.StringVar(&g.courseDir, "course", "", "the course's `folder`, if it is not the built-in one")
	flag.StringVar(&g.assignment, "assignment", "", "the assignment's `name`")
	flag.BoolVar(&g.noSandbox, "no-sandbox", false, "run submissions unconfined where there is no sandbox")
	setup := flag.Bool("setup", false, "grade the reference solution, and write no results")
	flag.Parse()
	run := g.grade
	if *setup {
		run = g.setup
	}
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "autograder:", err)
		os.Exit(2)
	}
}

func (g autograder) open(ctx context.Context, fresh bool) (*course.Assignment, *judge.Judge, error) {
	c, err := course.Load(g.courseDir)
	if err != nil {
		return nil, nil, err
	}
	a, err := c.Assignment(g.assignment)
	if err != nil {
		return nil, nil, err
	}
	missing := sandbox.Available()
	if missing != nil && !g.noSandbox {
		return nil, nil, fmt.Errorf("%w; to rely on Gradescope's container alone, export the autograder again with --no-sandbox", missing)
	}
	j, err := judge.New(ctx, a, judge.Options{NoSandbox: missing != nil, Fresh: fresh})
	return a, j, err
}

// setup fails unless the reference earns full marks here.
func (g autograder) setup(ctx context.Context) error {
	a, j, err := g.open(ctx, true)
	if err != nil {
		return err
	}
	defer j.Close()
	start := time.Now()
	v, err := j.Verify(ctx)
	if err != nil {
		return err
	}
	if faults := v.Faults(); len(faults) > 0 {
		return errors.New(strings.Join(faults, "\n"))
	}
	_, err = fmt.Printf("%s is ready: its reference scored %v of %v, and its skeleton 0, in %s.\n",
		a.Name, *v.Reference.Score, v.Reference.MaxScore, time.Since(start).Round(time.Second))
	return err
}

// grade writes results.json. Until there is a grade, and after any fault of
// ours, that file holds no score.
func (g autograder) grade(ctx context.Context) error {
	file := filepath.Join(g.root, "results", "results.json")
	if err := unfinished().write(file); err != nil {
		return err
	}
	m, err := readMetadata(filepath.Join(g.root, "submission_metadata.json"))
	if err != nil {
		return err
	}
	p, err := policy.Load(filepath.Join(g.root, "source", policy.FileName))
	if err != nil {
		return err
	}
	a, j, err := g.open(ctx, false)
	if err != nil {
		return err
	}
	defer j.Close()
	files, err := source.ReadDir(filepath.Join(g.root, "submission"))
	if err != nil {
		return err
	}
	r, err := j.Grade(ctx, files)
	if err != nil {
		return err
	}
	r.Student, _ = p.Student(m.ids()...)
	r.Submitted = &result.Submitted{At: m.CreatedAt, Source: result.TimeGradescope}
	for _, note := range r.Attention {
		fmt.Println(note) // only staff see the output
	}
	return newResults(p.Apply(r), a.Detail).write(file)
}
