package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// A function is what is known of the function being rewritten.
type function struct {
	start token.Pos
	// loops names the sim.Loop variables, which are declared at the top so
	// that no goto jumps over them.
	loops []string
	// The labels that break and continue use, and where each goto label is last used.
	breaksTo map[string]bool
	lastGoto map[string]token.Pos
	// tailCalls are the statements that end the function by calling it again.
	tailCalls map[ast.Stmt]bool
	tailSite  string
}

// inFunction visits the nodes under n, but not those of function literals.
func inFunction(n ast.Node, visit func(ast.Node)) {
	ast.Inspect(n, func(n ast.Node) bool {
		_, literal := n.(*ast.FuncLit)
		if n != nil && !literal {
			visit(n)
		}
		return !literal
	})
}

func (f *file) funcDecl(decl *ast.FuncDecl) string {
	text := "func "
	name := decl.Name.Name
	if decl.Recv != nil {
		text += f.unevaluated(decl.Recv) + " "
	} else if name == "init" {
		name = f.temporary()
		f.reset.inits = append(f.reset.inits, name)
	}
	text += name
	for _, list := range []*ast.FieldList{decl.Type.TypeParams, decl.Type.Params, decl.Type.Results} {
		if list != nil {
			text += f.unevaluated(list) + " "
		}
	}
	if decl.Body == nil {
		f.cannotModel(decl, "a function without a body")
		return text
	}
	return text + f.functionBody(decl, decl.Type, decl.Body)
}

// functionBody rewrites the body of decl, or of a literal if that is nil.
func (f *file) functionBody(decl *ast.FuncDecl, signature *ast.FuncType, body *ast.BlockStmt) string {
	fn := &function{start: signature.Pos(), breaksTo: map[string]bool{}, lastGoto: map[string]token.Pos{}, tailCalls: map[ast.Stmt]bool{}}
	outer := f.function
	f.function = fn
	defer func() { f.function = outer }()
	inFunction(body, func(n ast.Node) {
		if branch, ok := n.(*ast.BranchStmt); ok && branch.Tok == token.GOTO {
			fn.lastGoto[branch.Label.Name] = branch.Pos()
		} else if ok && branch.Label != nil {
			fn.breaksTo[branch.Label.Name] = true
		}
	})
	params := f.fieldVariables(signature.Params)
	var prologue string
	if decl != nil {
		params = append(params, f.fieldVariables(decl.Recv)...)
		if !defers(body) {
			f.findTailCalls(f.info.Defs[decl.Name], body.List, true)
		}
		if len(fn.tailCalls) > 0 {
			fn.tailSite = f.site()
			prologue = f.hooked("TailHead", f.loopVariables(fn.tailSite, params)...)
		}
	}
	prologue += f.boxes(append(params, f.fieldVariables(signature.Results)...))
	statements := f.list(body.List)
	if len(fn.loops) > 0 {
		prologue += "; var " + strings.Join(fn.loops, ", ") + " " + hook + "Loop"
	}
	return "{ " + prologue + statements + "\n}"
}

func (f *file) fieldVariables(list *ast.FieldList) []*types.Var {
	var vars []*types.Var
	if list != nil {
		for _, field := range list.List {
			vars = append(vars, declared(f.info, field.Names...)...)
		}
	}
	return vars
}

// findTailCalls finds the statements in a list after which self has nothing
// left to do but call itself. Last says that the function ends with the list.
func (f *file) findTailCalls(self types.Object, list []ast.Stmt, last bool) {
	callsSelf := func(e ast.Expr) bool {
		call, ok := ast.Unparen(e).(*ast.CallExpr)
		return ok && f.callee(call.Fun) == self
	}
	for i, s := range list {
		ends := last && i == len(list)-1
		if i+1 < len(list) {
			next, ok := list[i+1].(*ast.ReturnStmt)
			ends = ok && len(next.Results) == 0
		}
		tail := false
		switch s := s.(type) {
		case *ast.ExprStmt:
			tail = ends && callsSelf(s.X)
		case *ast.ReturnStmt:
			tail = len(s.Results) == 1 && callsSelf(s.Results[0])
		case *ast.BlockStmt:
			f.findTailCalls(self, s.List, ends)
		case *ast.IfStmt:
			f.findTailCalls(self, s.Body.List, ends)
			f.findTailCalls(self, []ast.Stmt{s.Else}, ends)
		case *ast.SwitchStmt:
			for _, clause := range s.Body.List {
				f.findTailCalls(self, clause.(*ast.CaseClause).Body, ends)
			}
		}
		if tail {
			f.function.tailCalls[s] = true
		}
	}
}
