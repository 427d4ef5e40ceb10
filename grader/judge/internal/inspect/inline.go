package inspect

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"lockgrade/grader/rules"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// selfContained reports whether a lock can neither affect another in its process
// nor be affected by one: it is a single package, does nothing once its calls have
// returned, and has no hold on the process's settings. The caller has seen that it
// runs nothing at start.
func (p Part) selfContained(program *source.Program) bool {
	if len(program.Packages) > 1 {
		return false
	}
	redirectsOutput := func(imported *types.Package) bool { return imported.Path() == "log" || imported.Path() == "os" }
	if slices.ContainsFunc(program.Packages[0].Types.Imports(), redirectsOutput) {
		return false
	}
	// These rules have none of the manifest's extra packages, and exempt no file.
	strict := spec.Rules{Allow: slices.DeleteFunc(slices.Clone(p.Rules.Allow), func(f spec.Feature) bool { return f == spec.FeatureGoroutines })}
	return rules.Check(program, p.Part, strict).Status == spec.Pass
}

// InlinePrefix is what Report.Inlined puts before each package-level name of a part.
func InlinePrefix(part string) string { return part + "_" }

// inline returns a package as files of package main, or nil if renaming could
// change what it means. Stack traces name the same files and lines as before.
func inline(program *source.Program, pkg *source.Package, prefix string) source.Files {
	files := source.Files{}
	for i, file := range pkg.Files {
		names, ok := packageLevelNames(pkg, file.Syntax, prefix)
		if !ok {
			return nil
		}
		text, copied := fmt.Appendf(nil, "//line %s:1:1\n", source.ImportPath(file.Path)), 0
		replace := func(name *ast.Ident, with string) {
			at := program.Fset.File(name.Pos()).Offset(name.Pos())
			text, copied = append(append(text, file.Text[copied:at]...), with...), at+len(name.Name)
		}
		replace(file.Syntax.Name, "main")
		for _, name := range names {
			replace(name, prefix+name.Name)
		}
		files[fmt.Sprint(prefix, i, ".go")] = append(text, file.Text[copied:]...)
	}
	return files
}

// packageLevelNames returns, in order, a file's mentions of what its package
// declares. It is not ok if the prefix is taken, or if one of them is an embedded
// type, whose name is also that of a field.
func packageLevelNames(pkg *source.Package, file *ast.File, prefix string) (names []*ast.Ident, ok bool) {
	declared := func(o types.Object) bool { return o != nil && o.Parent() == pkg.Types.Scope() }
	for node := range ast.Preorder(file) {
		name, isName := node.(*ast.Ident)
		if !isName {
			continue
		}
		defined, used := pkg.Info.Defs[name], pkg.Info.Uses[name]
		field, isField := defined.(*types.Var)
		if strings.HasPrefix(name.Name, prefix) || isField && field.Embedded() && declared(used) {
			return nil, false
		}
		if name.Name != "_" && (declared(defined) || declared(used)) {
			names = append(names, name)
		}
	}
	return names, true
}
