package judge

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"slices"
	"strings"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// testSource returns the hidden test files in a part's own folder.
func testSource(p course.Part) source.Files {
	files := source.Files{}
	for _, name := range p.HiddenTests.In(p.Name) {
		if strings.HasSuffix(name, "_test.go") {
			files[name] = p.HiddenTests[name]
		}
	}
	return files
}

// linkTests builds a part's source with its hidden tests, as go test -race would.
func (s *submission) linkTests(ctx context.Context, p course.Part, code source.Files) (string, error) {
	partPath := source.ImportPath(p.Name)
	code, external := maps.Clone(code), source.Files{}
	pkgName := code.Packages()[partPath].PackageName()
	aliases := map[bool]string{false: "internal", true: "external"}
	used := map[bool]bool{}
	var tests strings.Builder
	testMain := "nil"
	hidden := testSource(p)
	for _, name := range hidden.Paths() {
		file, err := parser.ParseFile(token.NewFileSet(), name, hidden[name], parser.SkipObjectResolution)
		if err != nil {
			return "", err
		}
		outside := strings.HasSuffix(file.Name.Name, "_test")
		if outside {
			external[name] = hidden[name]
		} else {
			// The student may have renamed the package.
			at := int(file.Name.Pos() - file.FileStart)
			code[name] = slices.Concat(hidden[name][:at], []byte(pkgName), hidden[name][at+len(file.Name.Name):])
		}
		for _, decl := range file.Decls {
			f, ok := decl.(*ast.FuncDecl)
			if !ok || f.Recv != nil {
				continue
			}
			if _, graded := p.Points[spec.Check(f.Name.Name)]; graded {
				fmt.Fprintf(&tests, "gotest.Watch(%q, %s.%[1]s),\n", f.Name.Name, aliases[outside])
				used[outside] = true
			} else if f.Name.Name == "TestMain" {
				testMain, used[outside] = aliases[outside]+".TestMain", true
			}
		}
	}

	set := s.builder(s.dir).NewSet(build.Race, s.course[build.Race])
	addStudents(set, code)
	paths := map[bool]string{false: partPath}
	if len(external) > 0 {
		paths[true] = path.Join(partPath, "_test")
		set.Add(paths[true], external)
	}
	var imports strings.Builder
	for outside, importPath := range paths {
		if !used[outside] {
			aliases[outside] = "_"
		}
		fmt.Fprintf(&imports, "import %s %q\n", aliases[outside], importPath)
	}
	return set.Link(ctx, fmt.Appendf(nil, `package main

import "testing"
import %q
import %q
%s
func main() {
	gotest.Main(testing.MainStart(testdeps.TestDeps{}, []testing.InternalTest{
%s}, nil, nil, nil), %s)
}
`, testdepsPath, gotestPath, &imports, &tests, testMain))
}
