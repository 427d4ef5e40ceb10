// Package lockgrade holds the files that the grade binary carries: the course,
// the sample locks, and the source of the packages that are compiled together
// with a submission or shipped in a handout.
package lockgrade

import (
	"embed"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strings"

	"golang.org/x/mod/modfile"
)

// Files has the layout of the repository.
//
//go:embed assignments skeletons reference testdata/corpus
//go:embed go.mod go.sum embed.go cmd grader internal
var Files embed.FS

const modulePrefix = "lockgrade/"

// Sources returns the files of the given packages of this module and of every
// package of it that they import, by path from the module's root. Tests and
// subfolders are left out.
func Sources(importPaths ...string) (map[string][]byte, error) {
	files := map[string][]byte{}
	seen := map[string]bool{}
	for queue := importPaths; len(queue) > 0; queue = queue[1:] {
		dir, ours := strings.CutPrefix(queue[0], modulePrefix)
		if !ours || seen[dir] {
			continue
		}
		seen[dir] = true
		imports, err := readPackage(dir, files)
		if err != nil {
			return nil, fmt.Errorf("read the embedded package %s: %w", dir, err)
		}
		queue = append(queue[:len(queue):len(queue)], imports...)
	}
	return files, nil
}

// readPackage adds the files in dir to files and returns their imports.
func readPackage(dir string, files map[string][]byte) ([]string, error) {
	entries, err := fs.ReadDir(Files, dir)
	if err != nil {
		return nil, err
	}
	var imports []string
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		if entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			continue
		}
		if files[name], err = Files.ReadFile(name); err != nil {
			return nil, err
		}
		if path.Ext(name) != ".go" {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, files[name], parser.ImportsOnly)
		if err != nil {
			return nil, err
		}
		for _, imported := range file.Imports {
			imports = append(imports, strings.Trim(imported.Path.Value, `"`))
		}
	}
	return imports, nil
}

// GoVersion returns the oldest Go that builds this module, such as 1.26.0.
func GoVersion() (string, error) {
	text, err := Files.ReadFile("go.mod")
	if err != nil {
		return "", err
	}
	file, err := modfile.ParseLax("go.mod", text, nil)
	if err != nil {
		return "", err
	}
	return file.Go.Version, nil
}
