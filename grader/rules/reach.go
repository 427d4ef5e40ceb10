package rules

import (
	"go/ast"
	"go/types"

	"lockgrade/grader/source"
)

// A declaration is one function, type, or group of variables or constants.
type declaration struct {
	node ast.Node
	info *types.Info
}

// calledFromOutside are the methods that the grader or an allowed standard
// package may call on a value, with no call to see in the student's code.
var calledFromOutside = []string{
	"Lock", "Unlock", "TryLock", "RLock", "RUnlock", "Waiters", "Wait", "Enqueue", "Dequeue", "Peek",
	"String", "GoString", "Format", "Error", "Unwrap", "Is", "As", "Len", "Less", "Push", "Pop",
	"Write", "WriteString", "Read", "ReadRune", "UnreadRune", "Scan", "Int63", "Uint64", "Seed",
	"Deadline", "Done", "Err", "Value", "AfterFunc",
}

// reachable returns the declarations that running the part can involve: all of
// its own package, whatever runs at initialisation, and all that those name. A
// method that nothing names counts if its type does and it could be called
// through an interface, or if allMethods is set.
func reachable(p *source.Program, allMethods bool) []declaration {
	r := reach{declares: map[types.Object]declaration{}, seen: map[ast.Node]bool{}, dynamic: map[string]bool{}}
	for _, name := range calledFromOutside {
		r.dynamic[name] = true
	}
	for i, pkg := range p.Packages {
		for _, file := range pkg.Files {
			for _, decl := range file.Syntax.Decls {
				r.index(pkg.Info, decl, i == len(p.Packages)-1)
			}
		}
	}
	for done := 0; done < len(r.found); {
		for ; done < len(r.found); done++ {
			r.follow(r.found[done])
		}
		for _, m := range r.methods {
			sortsWith := m.Name() == "Swap" && m.Signature().Params().Len() == 2
			if r.seen[r.declares[receiverType(m)].node] && (allMethods || sortsWith || r.dynamic[m.Name()]) {
				r.add(r.declares[m])
			}
		}
	}
	return r.found
}

type reach struct {
	declares map[types.Object]declaration
	methods  []*types.Func
	// dynamic has the names of the methods that are called through interfaces.
	dynamic map[string]bool
	seen    map[ast.Node]bool
	found   []declaration
}

func (r *reach) add(d declaration) {
	if !r.seen[d.node] {
		r.seen[d.node] = true
		r.found = append(r.found, d)
	}
}

func (r *reach) index(info *types.Info, decl ast.Decl, own bool) {
	declare := func(node ast.Node, root bool, names ...*ast.Ident) {
		for _, name := range names {
			if o := info.Defs[name]; o != nil {
				r.declares[o] = declaration{node, info}
			}
		}
		if root || own {
			r.add(declaration{node, info})
		}
	}
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		declare(decl, isInit(decl), decl.Name)
		if m, ok := info.Defs[decl.Name].(*types.Func); ok && decl.Recv != nil {
			r.methods = append(r.methods, m)
		}
	case *ast.GenDecl:
		for _, s := range decl.Specs {
			switch s := s.(type) {
			case *ast.TypeSpec:
				declare(s, false, s.Name)
			case *ast.ValueSpec:
				declare(s, !allInert(info, s.Values), s.Names...)
			}
		}
	}
}

func (r *reach) follow(d declaration) {
	ast.Inspect(d.node, func(n ast.Node) bool {
		name, ok := n.(*ast.Ident)
		if !ok {
			return true
		}
		o := d.info.Uses[name]
		if f, ok := o.(*types.Func); ok {
			o = f.Origin()
			if isAbstract(f) {
				r.dynamic[f.Name()] = true
			}
		}
		if target, ok := r.declares[o]; ok {
			r.add(target)
		}
		return true
	})
}

// isAbstract reports whether f is a method of an interface or a constraint.
func isAbstract(f *types.Func) bool {
	recv := f.Signature().Recv()
	return recv != nil && types.IsInterface(recv.Type())
}
