package rules

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"lockgrade/grader/source"
)

// RunsAtStart reports whether any of the program's code may run when its
// packages are initialised. It errs towards true.
func RunsAtStart(p *source.Program) bool {
	for _, pkg := range p.Packages {
		for _, file := range pkg.Files {
			if slices.ContainsFunc(file.Syntax.Decls, isInit) {
				return true
			}
		}
		for _, initializer := range pkg.Info.InitOrder {
			if !inert(pkg.Info, initializer.Rhs) {
				return true
			}
		}
	}
	return false
}

func isInit(decl ast.Decl) bool {
	f, ok := decl.(*ast.FuncDecl)
	return ok && f.Recv == nil && f.Name.Name == "init"
}

func allInert(info *types.Info, list []ast.Expr) bool {
	return !slices.ContainsFunc(list, func(e ast.Expr) bool { return !inert(info, e) })
}

// inert reports whether evaluating e only lays out data.
func inert(info *types.Info, e ast.Expr) bool {
	if info.Types[e].Value != nil {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident, *ast.FuncLit:
		return true
	case *ast.SelectorExpr:
		return info.Selections[e] == nil // a name in another package
	case *ast.CompositeLit:
		return allInert(info, e.Elts)
	case *ast.KeyValueExpr:
		return inert(info, e.Key) && inert(info, e.Value)
	case *ast.UnaryExpr:
		return e.Op == token.AND && inert(info, e.X)
	case *ast.CallExpr:
		if info.Types[e.Fun].IsType() {
			return len(e.Args) == 1 && info.Types[e.Args[0]].IsNil()
		}
		return calledName(info, e) == "errors.New" && allInert(info, e.Args)
	}
	return false
}
