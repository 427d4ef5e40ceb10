package cluster

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"lockgrade/grader/result"
	"lockgrade/grader/store"
)

// A folder is where the submitting process and the tasks meet.
type folder string

// What a folder holds, beside the tasks' logs.
const (
	inputDir   = "input"
	outputDir  = "output"
	planFile   = "plan.json"
	scriptFile = "task.sh"
	// programFile is a copy of this program, which may lie where no node sees it.
	programFile = "grade"
)

// A plan lists each task's submissions by key.
type plan struct {
	CourseHash string     `json:"course_hash"`
	Tasks      [][]string `json:"tasks"`
}

// An outcome is a result, or the fault that prevented one.
type outcome struct {
	Result result.Result `json:"result,omitzero"`
	Fault  string        `json:"fault,omitempty"`
}

func (f folder) path(name string) string  { return filepath.Join(string(f), name) }
func (f folder) input(key string) string  { return filepath.Join(f.path(inputDir), key+".json") }
func (f folder) output(key string) string { return filepath.Join(f.path(outputDir), key+".json") }

func (f folder) log(job, task string) string { return f.path("task-" + job + "_" + task + ".log") }

// prepare writes all that the tasks need but their input.
func (f folder) prepare(p plan) error {
	if err := store.WriteJSON(f.path(planFile), p); err != nil {
		return err
	}
	// Paths reach the script as arguments, so none needs quoting.
	if err := os.WriteFile(f.path(scriptFile), []byte("#!/bin/sh\nexec \"$@\"\n"), 0o666); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	from, err := os.Open(self)
	if err != nil {
		return err
	}
	defer from.Close()
	if err := os.RemoveAll(f.path(programFile)); err != nil {
		return err
	}
	to, err := os.OpenFile(f.path(programFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o777)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// tidy removes all but the logs.
func (f folder) tidy() error {
	var errs []error
	for _, name := range []string{inputDir, outputDir, planFile, scriptFile, programFile} {
		errs = append(errs, os.RemoveAll(f.path(name)))
	}
	return errors.Join(errs...)
}

// lastLine says how a task's log ends.
func lastLine(log string) string {
	text, err := os.ReadFile(log)
	if err != nil {
		return "it left no log: it never started, or its node cannot see the output folder"
	}
	trimmed := strings.TrimSpace(string(text))
	return fmt.Sprintf("%s ends with %q", filepath.Base(log), trimmed[strings.LastIndexByte(trimmed, '\n')+1:])
}
