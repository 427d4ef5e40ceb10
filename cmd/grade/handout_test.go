package main

import (
	"os"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"go.yaml.in/yaml/v3"
)

func init() {
	scriptCommands["public-checks-job"] = scriptPublicChecksJob
	scriptCommands["edit"] = scriptEdit
}

// scriptPublicChecksJob is "public-checks-job": run the shell steps of the
// workflow in the current folder's handout, as GitHub's runner does.
func scriptPublicChecksJob(ts *testscript.TestScript, negated bool, _ []string) {
	var workflow struct {
		Jobs map[string]struct{ Steps []struct{ Run string } }
	}
	ts.Check(yaml.Unmarshal([]byte(ts.ReadFile(".github/workflows/checks.yml")), &workflow))
	var err error
	ran := 0
	for _, step := range workflow.Jobs["checks"].Steps {
		if step.Run != "" && err == nil {
			err = ts.Exec("bash", "-e", "-c", step.Run)
			ran++
		}
	}
	if ran == 0 || (err != nil) != negated {
		ts.Fatalf("the job ran %d steps, and ended with the error %v", ran, err)
	}
}

// scriptEdit is "edit FILE OLD NEW": replace the first OLD.
func scriptEdit(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 3 || !strings.Contains(ts.ReadFile(args[0]), args[1]) {
		ts.Fatalf("usage: edit FILE OLD NEW, where FILE has OLD")
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Replace(ts.ReadFile(args[0]), args[1], args[2], 1)), 0o666))
}
