package export

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"text/template"

	"lockgrade"
	"lockgrade/grader/source"
)

//go:embed templates
var templateFiles embed.FS

// expand fills in a template. Its delimiters are not Go's, which Actions uses.
func expand[Values gradescopeValues | workflowValues](name string, values Values) ([]byte, error) {
	t, err := template.New(name).Delims("<%", "%>").ParseFS(templateFiles, "templates/"+name)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, values)
	return text.Bytes(), err
}

// addTree adds the files below the given folders of from to files, under prefix.
func addTree(files source.Files, prefix string, from fs.FS, skip func(name string) bool, dirs ...string) error {
	for _, dir := range dirs {
		err := fs.WalkDir(from, dir, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || skip(name) {
				return err
			}
			files[path.Join(prefix, name)], err = fs.ReadFile(from, name)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// addOwnSource adds the source of this very grade, without its own tests, so
// that another machine can build one that gives the same results.
func addOwnSource(files source.Files, prefix string) error {
	isOwnTest := func(name string) bool {
		top, _, _ := strings.Cut(name, "/")
		inCode := top == "cmd" || top == "grader"
		return top == "internal" && strings.HasSuffix(name, "_test.go") ||
			inCode && (strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/"))
	}
	if err := addTree(files, prefix, lockgrade.Files, isOwnTest, "."); err != nil {
		return fmt.Errorf("read grade's own source: %w", err)
	}
	return nil
}

// quote makes text one word for the shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
