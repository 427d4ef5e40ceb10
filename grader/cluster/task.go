package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"lockgrade/grader/class"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/store"
)

// Work grades the share of the array task that this process is, up to jobs
// submissions at once. dir is the folder that was appended to Options.Command.
func Work(ctx context.Context, dir, courseHash string, grade class.GradeFunc, jobs int) error {
	f := folder(dir)
	p, err := store.ReadJSON[plan](f.path(planFile))
	if err != nil {
		return err
	}
	task, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || task < 1 || task > len(p.Tasks) {
		return fmt.Errorf("SLURM_ARRAY_TASK_ID must be from 1 to %d: this command is for grade run --slurm to submit", len(p.Tasks))
	}
	if p.CourseHash != courseHash {
		return errors.New("the course was changed after the job was submitted")
	}
	grader := class.Local(grade, jobs)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	for _, key := range p.Tasks[task-1] {
		group.Go(func() error {
			files, err := store.ReadJSON[source.Files](f.input(key))
			if err != nil {
				return err
			}
			return grader.Add(groupCtx, files, func(_ source.Files, r result.Result, fault error) error {
				o := outcome{Result: r}
				if fault != nil {
					o = outcome{Fault: fault.Error()}
				}
				logrus.WithField("submission", key).Info("done")
				return store.WriteJSON(f.output(key), o)
			})
		})
	}
	if err = group.Wait(); ctx.Err() != nil {
		return errors.New("the task was cancelled, or ran out of time")
	}
	return err
}
