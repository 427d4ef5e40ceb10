package explore_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

// scratch holds the binaries that the tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "explore-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// theCourse is the built-in course's parts, by name, and its kit.
var theCourse = sync.OnceValues(func() (map[string]course.Part, source.Files) {
	c, err := course.Load("")
	if err != nil {
		panic(err)
	}
	parts, kit := map[string]course.Part{}, source.Files{}
	for _, name := range c.Names() {
		a, err := c.Assignment(name)
		if err != nil {
			panic(err)
		}
		for _, part := range a.Parts {
			if part.Kind != spec.KindTests {
				parts[part.Name], kit = part, a.Kit
			}
		}
	}
	return parts, kit
})

// A library is the samples and the references, built.
type library struct {
	*batch.Batch
	// labels has each program's verdict, as in the corpus.
	labels map[string]string
}

// samples returns the labelled locks, by PART/NAME: the corpus and the
// explorer's own.
func samples() (map[string]source.Files, error) {
	all := map[string]source.Files{}
	add := func(file string, text []byte) {
		pieces := strings.SplitN(file, "/", 3)
		name := path.Join(pieces[0], strings.TrimSuffix(pieces[1], ".go"))
		if all[name] == nil {
			all[name] = source.Files{}
		}
		all[name][append(pieces, mainFile(pieces[0]))[2]] = text
	}
	corpus, err := fs.Glob(lockgrade.Files, "testdata/corpus/*/*.go")
	if err != nil {
		return nil, err
	}
	for _, file := range corpus {
		text, err := lockgrade.Files.ReadFile(file)
		if err != nil {
			return nil, err
		}
		add(strings.TrimPrefix(file, "testdata/corpus/"), text)
	}
	for _, kind := range []string{"right", "wrong", "algorithm"} {
		archive, err := txtar.ParseFile("testdata/" + kind + ".txtar")
		if err != nil {
			return nil, err
		}
		for _, file := range archive.Files {
			add(strings.Replace(file.Name, "/", "/"+kind+"-", 1), file.Data)
		}
	}
	return all, nil
}

func mainFile(part string) string { return path.Join(part, part+".go") }

var buildLibrary = sync.OnceValues(func() (library, error) {
	parts, kit := theCourse()
	l := library{batch.New(kit), map[string]string{}}
	all, err := samples()
	if err != nil {
		return l, err
	}
	for name, part := range parts {
		all[name+"/reference"] = part.Reference
	}
	for name, files := range all {
		part := parts[path.Dir(name)]
		first, _, _ := strings.Cut(string(files[mainFile(part.Name)]), "\n")
		label, labelled := strings.CutPrefix(first, "// want: ")
		if !labelled {
			label = "efficient"
		}
		if label == "rules" || label == "build" || label == "throughput" {
			continue
		}
		if err := l.Add(name, part.Part, files); err != nil {
			return l, err
		}
		l.labels[name] = label
	}
	return l, l.Build(filepath.Join(scratch, "library"))
})

func theLibrary(tb testing.TB) library {
	tb.Helper()
	l, err := buildLibrary()
	require.NoError(tb, err)
	return l
}

func run(tb testing.TB, b *batch.Batch, request driver.Request) driver.Response {
	tb.Helper()
	response, err := b.Run(request)
	require.NoError(tb, err)
	return response
}

// hidden runs the hidden scenarios, and then the cost check if they pass.
func hidden(tb testing.TB, b *batch.Batch, name string) []spec.Finding {
	tb.Helper()
	response := run(tb, b, driver.Request{Program: name, Plan: scenarios.For(b.Part(name), b.Hints(name))})
	took := response.Took
	if len(failures(response.Findings)) == 0 && b.Part(name).Cost != "" {
		costed := run(tb, b, driver.Request{Program: name, Cost: true})
		response.Findings = append(response.Findings, costed.Findings...)
		tb.Logf("cost took %v", costed.Took)
	}
	tb.Logf("exploring took %v\n%s", took, describe(response.Findings...))
	return response.Findings
}

func failures(findings []spec.Finding) []spec.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f spec.Finding) bool { return f.Status != spec.Fail })
}

func describe(findings ...spec.Finding) string {
	var b strings.Builder
	for _, f := range findings {
		for _, c := range f.Coverage {
			fmt.Fprintf(&b, "%+v\n", c)
		}
		if f.Status != spec.Pass || f.Check == spec.CheckCost {
			fmt.Fprintf(&b, "%s %s: %s\n", f.Status, f.Check, f.Message)
		}
		if f.Trace != nil {
			fmt.Fprintf(&b, "%s%s\n", f.Trace, f.Replay)
		}
	}
	return b.String()
}
