package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/build"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
	"lockgrade/internal/testenv"
)

// scriptCommands are what a script may use beyond testscript's own. Other test
// files add to them from init.
var scriptCommands = map[string]func(ts *testscript.TestScript, negated bool, args []string){
	"status": scriptStatus,
	"sample": scriptSample,
	"need":   scriptNeed,
}

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"grade": main}) }

// TestScript runs testdata/script/*.txtar. The scripts share one cache, so the
// checks are compiled once. One that grades should start with "[short] skip".
func TestScript(t *testing.T) {
	env := goSettings(t)
	env[build.CacheEnv] = t.TempDir()
	env["GOPROXY"], env["GOTOOLCHAIN"], env["GIT_CONFIG_NOSYSTEM"] = "off", "local", "1"
	// These are the GOFLAGS of a script that builds grade in a new folder, where Go's cache is of little use.
	env["QUICK_BUILD"] = "'-gcflags=lockgrade/...=-l -dwarf=false' -ldflags=-w"
	for _, role := range []string{"AUTHOR", "COMMITTER"} {
		env["GIT_"+role+"_NAME"], env["GIT_"+role+"_EMAIL"] = "Student", "student@example.com"
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		Cmds:                scriptCommands,
		RequireExplicitExec: true,
		RequireUniqueNames:  true,
		Condition: func(name string) (bool, error) {
			if name != "sandbox" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return sandbox.Available() == nil, nil
		},
		Setup: func(e *testscript.Env) error {
			for name, value := range env {
				e.Setenv(name, value)
			}
			e.Values[scriptTest{}] = e.T()
			return makeHome(e)
		},
	})
}

// scriptTest is the key of a script's own test.
type scriptTest struct{}

// goSettings returns what lets the go command in a script use the user's caches.
func goSettings(t *testing.T) map[string]string {
	out, err := exec.Command("go", "env", "-json", "GOCACHE", "GOMODCACHE", "CC").Output()
	require.NoError(t, err)
	var env map[string]string
	require.NoError(t, json.Unmarshal(out, &env))
	return env
}

// makeHome gives a script a home in which the go command starts no telemetry
// process, which would still be writing there when the script is cleaned up.
func makeHome(e *testscript.Env) error {
	home := filepath.Join(e.WorkDir, ".home")
	e.Setenv("HOME", home)
	return source.Files{
		".config/go/telemetry/mode":                     []byte("off"),
		"Library/Application Support/go/telemetry/mode": []byte("off"),
	}.Write(home)
}

// scriptStatus is "status N PROGRAM ARGS...": exec, and expect that exit status.
func scriptStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARGS...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", status, args[0])
	}
}

// scriptSample is "sample PART/CASE FILE": write a lock from testdata/corpus.
func scriptSample(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: sample PART/CASE FILE")
	}
	text, err := lockgrade.Files.ReadFile("testdata/corpus/" + args[0] + ".go")
	ts.Check(err)
	file := ts.MkAbs(args[1])
	ts.Check(os.MkdirAll(filepath.Dir(file), 0o777))
	ts.Check(os.WriteFile(file, text, 0o666))
}

// scriptNeed is "need sandbox" or "need PROGRAM": testenv.Need for a script.
func scriptNeed(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: need sandbox|PROGRAM")
	}
	t := ts.Value(scriptTest{}).(testing.TB)
	if args[0] == "sandbox" {
		testenv.Need(t, "the sandbox", sandbox.Available())
	} else {
		testenv.NeedProgram(t, args[0])
	}
}
