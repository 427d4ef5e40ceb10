package judge

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"lockgrade/grader/build"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// compileLock compiles a lock, and the explorer's copy of it.
func (s *submission) compileLock(ctx context.Context, e *entry) error {
	for _, set := range s.sets {
		addStudents(set, e.files)
	}
	plain := s.sets[build.Plain]
	if err := plain.Compile(ctx, source.ImportPath(e.Name)); err != nil {
		return e.blame(err)
	}
	if e.copyPath() == "" {
		return nil
	}
	for _, pkg := range e.report.Copy.Packages {
		plain.Add(pkg.ImportPath, pkg.Files, "-l") // inlining the machine costs more than it saves
	}
	// The original compiles, so whatever the copy's trouble is, it is ours.
	err := plain.Compile(ctx, e.copyPath())
	if _, refused := errors.AsType[*build.Rejection](err); refused {
		e.unexplored = fmt.Sprintf("the grader's copy for the explorer does not compile (%s)", excerpt(err.Error()))
		return nil
	}
	return err
}

// copyPath returns the package that exports the explorer's copy, or "".
func (e *entry) copyPath() string {
	if packages := e.report.Copy.Packages; len(packages) > 0 && e.unexplored == "" {
		return packages[len(packages)-1].ImportPath
	}
	return ""
}

// planPrograms gives each lock its two programs. Linking is the slowest step of
// a build, so locks share them, apart from those that could disturb the others.
// The race programs are linked meanwhile; the result waits for that to end.
func (s *submission) planPrograms(ctx context.Context, locks []*entry) (wait func()) {
	groups := [][]*entry{nil}
	for _, e := range locks {
		if e.report.RunsAtStart {
			groups = append(groups, []*entry{e})
		} else {
			groups[0] = append(groups[0], e)
		}
	}
	var linking sync.WaitGroup
	for _, group := range groups {
		undecided := where(group, func(e *entry) bool { return !e.decided })
		for i, program := range s.share(ctx, build.Plain, group, plainMain) {
			group[i].plain = program
		}
		for i, program := range s.share(ctx, build.Race, undecided, racedMain) {
			undecided[i].race = program
		}
		if len(undecided) > 0 {
			linking.Go(func() { _, _ = undecided[0].race() }) // whoever needs the program gets the error
		}
	}
	return linking.Wait
}

// share returns, for each of a group, a function that links their one program.
// If the linker refuses that, each is linked alone to find whose fault it is.
func (s *submission) share(ctx context.Context, mode build.Mode, group []*entry, main func([]*entry) []byte) []func() (string, error) {
	link := func(text []byte) func() (string, error) {
		return sync.OnceValues(func() (string, error) { return s.sets[mode].Link(ctx, text) })
	}
	shared := link(main(group))
	programs := make([]func() (string, error), len(group))
	for i := range group {
		alone := link(main(group[i : i+1]))
		programs[i] = func() (string, error) {
			program, err := shared()
			if _, refused := errors.AsType[*build.Rejection](err); refused && len(group) > 1 {
				return alone()
			}
			return program, err
		}
	}
	return programs
}

// A mainFile is the source of a main package that hands parts to a driver.
type mainFile struct{ imports, parts strings.Builder }

// use imports a package, and returns its name in the file.
func (m *mainFile) use(importPath string) string {
	name := fmt.Sprint("p", m.imports.Len())
	fmt.Fprintf(&m.imports, "import %s %q\n", name, importPath)
	return name
}

func (m *mainFile) factory(e *entry, importPath string) string {
	return spec.FactorySource(e.Kind, m.use(importPath))
}

func (m *mainFile) source(driver string) []byte {
	return fmt.Appendf(nil, "package main\n\nimport driver %q\nimport \"lockgrade/grader/spec\"\n%s\nfunc main() {\ndriver.Main(map[string]driver.Part{\n%s})\n}\n",
		driver, &m.imports, &m.parts)
}

func plainMain(locks []*entry) []byte {
	var m mainFile
	for _, e := range locks {
		fmt.Fprintf(&m.parts, "%q: {Student: %s", e.Name, m.factory(e, source.ImportPath(e.Name)))
		if e.timed() {
			fmt.Fprintf(&m.parts, ", Reference: %s", m.factory(e, referencePath(source.ImportPath(e.Name))))
		}
		if e.copyPath() != "" {
			fmt.Fprintf(&m.parts, ", Copy: %s.LockgradeProgram", m.use(e.copyPath()))
		}
		m.parts.WriteString("},\n")
	}
	return m.source(plainPath)
}

func racedMain(locks []*entry) []byte {
	var m mainFile
	for _, e := range locks {
		fmt.Fprintf(&m.parts, "%q: %s,\n", e.Name, m.factory(e, source.ImportPath(e.Name)))
	}
	return m.source(racedPath)
}
