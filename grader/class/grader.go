package class

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/sirupsen/logrus"

	"lockgrade/grader/result"
	"lockgrade/grader/source"
)

// A Grader grades submissions, here or on other machines. An error from either
// method stops the run.
type Grader interface {
	// Add hands over a repo's files. It may be called concurrently.
	Add(ctx context.Context, files source.Files, done Done) error
	// Wait follows the last Add, and returns when every Done has been called.
	Wait(ctx context.Context) error
}

// Done receives the files that were added, and their result or else the fault
// of ours that prevented one.
type Done func(files source.Files, r result.Result, fault error) error

// GradeFunc grades a repo's files. An error is our fault.
type GradeFunc func(context.Context, source.Files) (result.Result, error)

// Local returns a Grader that grades up to jobs submissions at once, in this process.
func Local(grade GradeFunc, jobs int) Grader { return local{grade, make(chan struct{}, jobs)} }

type local struct {
	grade GradeFunc
	slots chan struct{}
}

func (l local) Add(ctx context.Context, files source.Files, done Done) error {
	select {
	case l.slots <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	r, fault := guarded(func() (result.Result, error) { return l.grade(ctx, files) })
	<-l.slots
	if ctx.Err() != nil { // the interruption may have shaped the result
		return ctx.Err()
	}
	return done(files, r, fault)
}

func (local) Wait(context.Context) error { return nil }

// guarded makes a panic over one student's files an error of that student alone.
func guarded[T any](f func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			logrus.Debugf("%s", debug.Stack())
			err = fmt.Errorf("grade crashed on this repo (--verbose shows where): %v", cause)
		}
	}()
	return f()
}
