// Package batch rewrites many programs and links them into one binary, so that
// the explorer's tests can try hundreds of locks with one build.
package batch

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"lockgrade"
	"lockgrade/grader/explore/rewrite"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch/driver"
	"lockgrade/internal/testenv"
)

const driverPath = "lockgrade/internal/batch/driver"

// A Batch collects programs, and then runs them.
type Batch struct {
	kit     source.Files
	files   map[string][]byte
	entries map[string]string // import paths, by program
	parts   map[string]spec.Part
	hints   map[string]sim.Hints
	binary  string
}

// New returns an empty batch whose programs may import the kit.
func New(kit source.Files) *Batch {
	return &Batch{kit: kit, files: map[string][]byte{}, entries: map[string]string{}, parts: map[string]spec.Part{}, hints: map[string]sim.Hints{}}
}

// Why a program cannot be added.
var (
	ErrDoesNotCompile = errors.New("it does not compile")
	ErrUnmodelled     = errors.New("it cannot be modelled")
)

// Add rewrites a submission's part, to be run under the given name.
func (b *Batch) Add(name string, part spec.Part, files source.Files) error {
	program, faults, err := source.Load(files, b.kit, part.Name, source.StdImporter())
	if err != nil {
		return err
	}
	if faults != nil {
		return fmt.Errorf("%s: %w: %v", name, ErrDoesNotCompile, faults)
	}
	// A prefix that depends on the text alone keeps the build cache useful.
	out, err := rewrite.Program(program, part.Kind, "lockgrade/programs/p"+files.Hash()[:16])
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if out.Unmodelled != nil {
		return fmt.Errorf("%s: %w: %v", name, ErrUnmodelled, out.Unmodelled)
	}
	for _, pkg := range out.Packages {
		for base, text := range pkg.Files {
			b.files[path.Join(strings.TrimPrefix(pkg.ImportPath, "lockgrade/"), base)] = text
		}
		b.entries[name] = pkg.ImportPath
	}
	b.parts[name], b.hints[name] = part, out.Hints
	return nil
}

// Build builds the binary in dir.
func (b *Batch) Build(dir string) error {
	files, err := lockgrade.Sources(append(slices.Clone(rewrite.Runtime), driverPath)...)
	if err != nil {
		return err
	}
	maps.Copy(files, b.files)
	var imports, table strings.Builder
	for i, name := range slices.Sorted(maps.Keys(b.entries)) {
		fmt.Fprintf(&imports, "import p%d %q\n", i, b.entries[name])
		fmt.Fprintf(&table, "%q: p%d.LockgradeProgram,\n", name, i)
	}
	files["go.mod"] = []byte("module lockgrade\n\ngo 1.26\n")
	files["grader/explore/run/main.go"] = fmt.Appendf(nil,
		"package main\nimport %q\nimport \"lockgrade/grader/explore/sim\"\n%s\nfunc main() { driver.Main(map[string]func() sim.Program{\n%s}) }\n",
		driverPath, &imports, &table)
	if err := source.Files(files).Write(dir); err != nil {
		return err
	}
	b.binary = filepath.Join(dir, "run.exe")
	cmd := exec.Command("go", slices.Concat([]string{"build"}, testenv.BuildFlags,
		[]string{"-gcflags=lockgrade/programs/...=-l -dwarf=false", "-o", b.binary, "./grader/explore/run"})...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOFLAGS=")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("build the rewritten programs: %w\n%s", err, out)
	}
	return nil
}

// Part returns the part that a program implements.
func (b *Batch) Part(name string) spec.Part { return b.parts[name] }

// Hints returns those of a program's source.
func (b *Batch) Hints(name string) sim.Hints { return b.hints[name] }

// Run serves a request, whose Part it fills in, in a process of its own.
func (b *Batch) Run(request driver.Request) (response driver.Response, err error) {
	request.Part = b.parts[request.Program]
	input, err := json.Marshal(request)
	if err != nil {
		return response, err
	}
	var stderr bytes.Buffer
	cmd := exec.Command(b.binary)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400") // as in grading
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	output, err := cmd.Output()
	if err != nil {
		return response, fmt.Errorf("run %s: %w\n%.4000s", request.Program, err, &stderr)
	}
	if err = json.Unmarshal(output, &response); err == nil && response.Error != "" {
		err = errors.New(response.Error)
	}
	response.Took = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return response, err
}
