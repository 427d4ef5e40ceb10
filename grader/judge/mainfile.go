package judge

import (
	"fmt"
	"maps"
	"strings"

	"lockgrade/grader/course"
	"lockgrade/grader/judge/internal/inspect"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// A mainFile is the source of a main package that hands parts to a driver.
type mainFile struct {
	imports, parts strings.Builder
	// inlined has the files of the parts that are compiled as part of the package.
	// If it is nil, every part is imported.
	inlined source.Files
}

// use imports a package, and returns its name in the file.
func (m *mainFile) use(importPath string) string {
	name := fmt.Sprint("p", m.imports.Len())
	fmt.Fprintf(&m.imports, "import %s %q\n", name, importPath)
	return name
}

// student returns the spec.Factory of a student's lock.
func (m *mainFile) student(e *entry) string {
	if m.inlined == nil || e.report.Inlined == nil {
		return spec.FactorySource(e.Kind, m.use(source.ImportPath(e.Name)))
	}
	maps.Copy(m.inlined, e.report.Inlined)
	return strings.Replace(spec.FactorySource(e.Kind, "part"), "part.", inspect.InlinePrefix(e.Name), 1)
}

func (m *mainFile) source(driver string) []byte {
	return fmt.Appendf(nil, "package main\n\nimport driver %q\nimport %q\n%s\nvar _ spec.Lock\n\nfunc main() {\ndriver.Main(map[string]driver.Part{\n%s})\n}\n",
		driver, specPath, &m.imports, &m.parts)
}

// plainMain, racedMain and exploredMain add the parts to m, and return its text.
func plainMain(m *mainFile, locks []*entry) []byte {
	for _, e := range locks {
		fmt.Fprintf(&m.parts, "%q: {Student: %s", e.Name, m.student(e))
		if isTimed(e.Part) {
			fmt.Fprintf(&m.parts, ", Reference: %s.Factories[%q]", m.use(factoriesPath), e.Name)
		}
		if e.copyPath() != "" {
			fmt.Fprintf(&m.parts, ", Copy: %s.LockgradeProgram", m.use(e.copyPath()))
		}
		m.parts.WriteString("},\n")
	}
	return m.source(plainPath)
}

func racedMain(m *mainFile, locks []*entry) []byte {
	for _, e := range locks {
		fmt.Fprintf(&m.parts, "%q: %s,\n", e.Name, m.student(e))
	}
	return m.source(racedPath)
}

func exploredMain(m *mainFile, tested []*entry) []byte {
	for _, e := range tested {
		fmt.Fprintf(&m.parts, "%q: %s.LockgradeTests,\n", e.Name, m.use(e.report.Tests.Entry()))
	}
	return m.source(exploredPath)
}

// factoriesPath is the package of factoriesSource.
const factoriesPath = "reference"

// factoriesSource returns a package with the spec.Factory of each reference that
// throughput is measured against. It is compiled once, and not for each student.
func factoriesSource(parts []course.Part) source.Files {
	var m mainFile
	for _, p := range where(parts, isTimed) {
		fmt.Fprintf(&m.parts, "%q: %s,\n", p.Name, spec.FactorySource(p.Kind, m.use(referencePath(source.ImportPath(p.Name)))))
	}
	return source.Files{"factories.go": fmt.Appendf(nil, "package reference\n\nimport %q\n%s\nvar Factories = map[string]spec.Factory{\n%s}\n",
		specPath, &m.imports, &m.parts)}
}
