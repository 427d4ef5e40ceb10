package testcopy

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/source"
)

// A declaration is one top-level declaration of a test file.
type declaration struct {
	file string
	node ast.Node
	// names are those that it declares, or for a method its receiver's type.
	names []string
}

// A suite is a package's test files, parsed.
type suite struct {
	fset         *token.FileSet
	text         source.Files
	files        map[string]*ast.File
	declarations []declaration
}

func parseSuite(text source.Files) (*suite, error) {
	s := &suite{fset: token.NewFileSet(), text: text, files: map[string]*ast.File{}}
	for _, name := range text.Paths() {
		file, err := parser.ParseFile(s.fset, name, text[name], parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		s.files[name] = file
		for _, decl := range file.Decls {
			if names := declaredBy(decl); names != nil {
				s.declarations = append(s.declarations, declaration{name, decl, names})
			}
		}
	}
	return s, nil
}

func declaredBy(decl ast.Decl) []string {
	var names []string
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv == nil {
			return []string{decl.Name.Name}
		}
		// A method may be called by name, or through an interface of its type's.
		names = append(names, decl.Name.Name)
		for n := range ast.Preorder(decl.Recv.List[0].Type) {
			if id, ok := n.(*ast.Ident); ok {
				return append(names, id.Name)
			}
		}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, id := range spec.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return names
}

// needed returns the declarations that some tests may use. It goes by names
// alone, so it can keep too much but never too little.
func (s *suite) needed(tests []string) map[ast.Node]bool {
	used := map[string]bool{"init": true, "TestMain": true}
	for _, test := range tests {
		used[test] = true
	}
	kept := map[ast.Node]bool{}
	for grew := true; grew; {
		grew = false
		for _, d := range s.declarations {
			if kept[d.node] || !slices.ContainsFunc(d.names, func(name string) bool { return used[name] }) {
				continue
			}
			kept[d.node], grew = true, true
			for n := range ast.Preorder(d.node) {
				if id, ok := n.(*ast.Ident); ok && id.Name != "_" {
					used[id.Name] = true
				}
			}
		}
	}
	return kept
}

// uses reports whether a test may use the declaration that holds a line.
func (s *suite) uses(test, file string, line int) bool {
	kept := s.needed([]string{test})
	return slices.ContainsFunc(s.declarations, func(d declaration) bool {
		return kept[d.node] && d.file == file && s.fset.PositionFor(d.node.Pos(), false).Line <= line && line <= s.fset.PositionFor(d.node.End(), false).Line
	})
}

// Without returns test files without some tests, and without the functions that
// only those use. Every line keeps its number. The result may not compile, since an
// import that is no longer used is dropped only if its name can be guessed.
func Without(files source.Files, tests []string) (source.Files, error) {
	s, err := parseSuite(files)
	if err != nil {
		return nil, err
	}
	theirs := s.needed(tests)
	var others []string
	for _, d := range s.declarations {
		if f, ok := d.node.(*ast.FuncDecl); !ok || f.Recv != nil || !theirs[f] {
			others = append(others, d.names...)
		}
	}
	return s.prune(others), nil
}

// prune returns the test files with only what some tests need, so that other
// tests may use whatever they like. Every line keeps its number.
func (s *suite) prune(tests []string) source.Files {
	kept, pruned := s.needed(tests), source.Files{}
	for name, file := range s.files {
		text := slices.Clone(s.text[name])
		blank := func(n ast.Node) { blankOut(text, int(n.Pos()-file.FileStart), int(n.End()-file.FileStart)) }
		qualifiers := map[string]bool{} // true for those that kept code uses
		for _, d := range s.declarations {
			if d.file != name {
				continue
			}
			for qualifier := range qualifiersIn(d.node) {
				qualifiers[qualifier] = qualifiers[qualifier] || kept[d.node]
			}
			if !kept[d.node] {
				blank(d.node)
				if f, ok := d.node.(*ast.FuncDecl); ok && f.Doc != nil {
					blank(f.Doc) // a directive in it would be taken for the next declaration's
				}
			}
		}
		for _, decl := range file.Decls {
			if imports, ok := decl.(*ast.GenDecl); ok && imports.Tok == token.IMPORT {
				for _, spec := range imports.Specs {
					if needed, known := qualifiers[importName(spec.(*ast.ImportSpec))]; !known || needed {
						continue
					}
					blank(spec)
					if !imports.Lparen.IsValid() {
						blank(imports)
					}
				}
			}
		}
		pruned[name] = text
	}
	return pruned
}

// blankOut turns a stretch of text into spaces, apart from its line ends. A
// semicolon after it goes too, since Go has no empty declaration.
func blankOut(text []byte, from, to int) {
	if rest := bytes.TrimLeft(text[to:], " \t"); bytes.HasPrefix(rest, []byte(";")) {
		to = len(text) - len(rest) + 1
	}
	for i := from; i < to; i++ {
		if text[i] != '\n' {
			text[i] = ' '
		}
	}
}

func qualifiersIn(n ast.Node) map[string]bool {
	names := map[string]bool{}
	for n := range ast.Preorder(n) {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok {
				names[id.Name] = true
			}
		}
	}
	return names
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// importName guesses the name that an import is used by. A wrong guess only
// keeps an import that is not needed.
func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	importPath, _ := strconv.Unquote(spec.Path.Value) // it parsed
	return strings.TrimPrefix(path.Base(majorVersion.ReplaceAllString(importPath, "")), "go-")
}
