package suite_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
	"lockgrade/internal/testenv"
)

var (
	// moduleDir holds testdata/runner with every lock that the tests use.
	moduleDir string
	parts     = map[string]spec.Part{}
	// labels has each lock's verdict, by PART/CASE.
	labels = map[string]string{}
)

func TestMain(m *testing.M) {
	var err error
	if moduleDir, err = os.MkdirTemp("", "runner"); err == nil {
		defer os.RemoveAll(moduleDir)
		err = writeModule()
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

func writeModule() error {
	c, err := course.Load("")
	if err != nil {
		return err
	}
	files, err := source.ReadDir("testdata/runner")
	if err != nil {
		return err
	}
	var imports, entries strings.Builder
	add := func(part spec.Part, name, label string, text []byte) {
		name = part.Name + "/" + name
		pkg := fmt.Sprint("p", len(labels))
		labels[name], files[name+"/lock.go"] = label, text
		fmt.Fprintf(&imports, "import %s %q\n", pkg, source.ImportPath(name))
		fmt.Fprintf(&entries, "locks[%q] = %s\n", name, spec.FactorySource(part.Kind, pkg))
	}
	for _, name := range c.Names() {
		a, err := c.Assignment(name)
		if err != nil {
			return err
		}
		maps.Copy(files, a.Kit)
		for _, p := range a.Parts {
			if p.Kind == spec.KindTests {
				continue
			}
			parts[p.Name] = p.Part
			add(p.Part, "reference", "efficient", p.Reference[p.Name+"/"+p.Name+".go"])
			add(p.Part, "skeleton", "progress", p.Skeleton[p.Name+"/"+p.Name+".go"])
			samples, _ := fs.Glob(lockgrade.Files, "testdata/corpus/"+p.Name+"/*.go")
			for _, sample := range samples {
				text, _ := lockgrade.Files.ReadFile(sample)
				first, _, _ := strings.Cut(string(text), "\n")
				if label := strings.TrimPrefix(first, "// want: "); label != "build" && label != "rules" {
					add(p.Part, strings.TrimSuffix(path.Base(sample), ".go"), label, text)
				}
			}
		}
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		return err
	}
	files["locks.go"] = fmt.Appendf(nil, "package main\nimport \"lockgrade/grader/spec\"\n%sfunc init() {\n%s}\n", &imports, &entries)
	files["go.mod"] = fmt.Appendf(nil, "module %s\ngo 1.26.0\nrequire lockgrade v0.0.0\nreplace lockgrade => %q\n", spec.Module, root)
	return files.Write(moduleDir)
}

func builder(name string, flags ...string) func(testing.TB) string {
	once := sync.OnceValues(func() ([]byte, error) {
		cmd := exec.Command("go", slices.Concat([]string{"build", "-o", name}, testenv.BuildFlags, flags)...)
		cmd.Dir, cmd.Env = moduleDir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
		return cmd.CombinedOutput()
	})
	return func(tb testing.TB) string {
		tb.Helper()
		if testing.Short() {
			tb.Skip("this test builds every sample lock")
		}
		out, err := once()
		require.NoError(tb, err, "%s", out)
		return filepath.Join(moduleDir, name)
	}
}

// These return the path of the runner, built on first use.
var plainRunner, raceRunner = builder("plain.exe"), builder("race.exe", "-race")

func partOf(lock string) spec.Part { return parts[path.Dir(lock)] }

type findings map[spec.Check]spec.Finding

// start begins a run in the mode quick, thorough, throughput or undetected, which
// is quick without the race detector. It returns a function that awaits the findings.
func start(tb testing.TB, mode, lock string, env ...string) func(testing.TB) findings {
	tb.Helper()
	runner := raceRunner
	if mode == "throughput" || mode == "undetected" {
		runner = plainRunner
	}
	part, err := json.Marshal(partOf(lock))
	require.NoError(tb, err)
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), runner(tb), mode, lock, string(part))
	cmd.Env = append([]string{"GORACE=atexit_sleep_ms=0 exitcode=0"}, env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.NoError(tb, cmd.Start())
	return func(tb testing.TB) findings {
		tb.Helper()
		require.NoError(tb, cmd.Wait(), "%s", &stderr)
		var list []spec.Finding
		require.NoError(tb, json.Unmarshal(stdout.Bytes(), &list))
		found := findings{}
		for _, f := range list {
			found[f.Check] = suite.ExplainRace(f, stderr.String())
		}
		return found
	}
}

func run(tb testing.TB, mode, lock string, env ...string) findings {
	tb.Helper()
	return start(tb, mode, lock, env...)(tb)
}

// labelled returns the locks that have one of the labels.
func labelled(wanted ...string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(labels)), func(lock string) bool { return !slices.Contains(wanted, labels[lock]) })
}
