package explore_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
	"lockgrade/internal/testenv"
)

// A litmus is a small concurrent program; testdata/litmus.txtar has the fields.
type litmus struct {
	declare, state, setUp, outcome string
	threads, want                  []string
}

func readLitmus(t *testing.T) map[string]litmus {
	archive, err := txtar.ParseFile("testdata/litmus.txtar")
	require.NoError(t, err)
	all := map[string]litmus{}
	for _, file := range archive.Files {
		fields := map[string][]string{}
		for line := range strings.Lines(string(file.Data)) {
			key, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
			fields[key] = append(fields[key], value)
		}
		one := func(key string) string { return strings.Join(fields[key], "\n") }
		all[file.Name] = litmus{one("declare"), one("state"), one("new"), one("outcome"), fields["thread"], strings.Split(one("want"), " | ")}
	}
	return all
}

// source returns a part named litmus, with the given API around its threads.
func (l litmus) source(api string) source.Files {
	var bodies, imports strings.Builder
	for id, body := range l.threads {
		fmt.Fprintf(&bodies, "case %d:\n%s\n", id, body)
	}
	text := fmt.Sprintf("%s\ntype State struct { %s }\nfunc start() *State { s := &State{}; %s; return s }\n"+
		"func (s *State) run(id int) { switch id {\n%s} }\nfunc (s *State) outcome() string { return strings.TrimSpace(fmt.Sprintln(%s)) }\n%s\n",
		l.declare, l.state, l.setUp, &bodies, l.outcome, api)
	for _, importPath := range strings.Fields("context fmt iter math/rand/v2 runtime strings sync sync/atomic time unsafe homework/kit/futex homework/kit/llsc homework/kit/memory") {
		if regexp.MustCompile(`\b` + path.Base(strings.TrimSuffix(importPath, "/v2")) + `\.`).MatchString(text) {
			fmt.Fprintf(&imports, "import %q\n", importPath)
		}
	}
	return source.Files{mainFile("litmus"): []byte("package litmus\n" + imports.String() + text)}
}

// asBarrier is the API that driver.Litmus asks for.
const asBarrier = `func New(int) *State { return start() }
func (s *State) Wait(id int) { if id < 0 { panic(s.outcome()) }; s.run(id) }`

var barrierPart = spec.Part{Name: "litmus", Kind: spec.KindBarrier}

func outcomes(t *testing.T, b *batch.Batch, name string, l litmus, fold bool) []string {
	t.Helper()
	return run(t, b, driver.Request{Program: name, Outcomes: &driver.Litmus{Threads: len(l.threads), Fold: fold}}).Outcomes
}

func TestLitmusOutcomes(t *testing.T) {
	t.Parallel()
	_, kit := theCourse()
	all, b := readLitmus(t), batch.New(kit)
	for name, l := range all {
		require.NoError(t, b.Add(name, barrierPart, l.source(asBarrier)))
	}
	require.NoError(t, b.Build(t.TempDir()))
	for name, l := range all {
		assert.Equal(t, l.want, outcomes(t, b, name, l, true), name)
	}
}

const realMain = `
type waiter interface{ Wait(int) }

func once(w waiter, threads int) (outcome string) {
	ended := make(chan any, threads)
	call := func(id int) { defer func() { ended <- recover() }(); w.Wait(id) }
	for _, id := range rand.Perm(threads) {
		go call(id)
	}
	for range threads {
		if p := <-ended; p != nil {
			return fmt.Sprint(p)
		}
	}
	call(-1)
	return fmt.Sprint(<-ended)
}

func main() {
	seen := map[string][]string{}
	for _, p := range programs {
		for range 100 {
			seen[p.name] = append(seen[p.name], once(p.start(), p.threads))
		}
	}
	json.NewEncoder(os.Stdout).Encode(seen)
}
`

// The same programs, not rewritten, must do nothing that the shims rule out.
func TestTheRealPrimitivesAgreeWithTheShims(t *testing.T) {
	t.Parallel()
	_, kit := theCourse()
	all, files := readLitmus(t), maps.Clone(kit)
	maps.DeleteFunc(all, func(_ string, l litmus) bool { return slices.Contains(l.want, "stuck") })
	var imports, table strings.Builder
	for i, name := range slices.Sorted(maps.Keys(all)) {
		files[path.Join(name, "litmus.go")] = all[name].source(asBarrier)[mainFile("litmus")]
		fmt.Fprintf(&imports, "p%d %q\n", i, path.Join(spec.Module, name))
		fmt.Fprintf(&table, "{%q, %d, func() waiter { return p%d.New(0) }},\n", name, len(all[name].threads), i)
	}
	files["go.mod"] = []byte("module " + spec.Module + "\ngo 1.26\n")
	files["main.go"] = fmt.Appendf(nil, "package main\nimport (\"encoding/json\"; \"fmt\"; \"math/rand/v2\"; \"os\"\n%s)\n"+
		"var programs = []struct{ name string; threads int; start func() waiter }{\n%s}\n%s", &imports, &table, realMain)
	dir := t.TempDir()
	require.NoError(t, files.Write(dir))
	var stderr strings.Builder
	cmd := exec.Command("go", slices.Concat([]string{"run"}, testenv.BuildFlags, []string{"."})...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(cmd.Environ(), "GOWORK=off", "GOFLAGS="), &stderr
	out, err := cmd.Output()
	require.NoError(t, err, &stderr)
	var seen map[string][]string
	require.NoError(t, json.Unmarshal(out, &seen))
	for name, l := range all {
		assert.NotEmpty(t, seen[name], name)
		assert.Subset(t, l.want, seen[name], name)
	}
}
