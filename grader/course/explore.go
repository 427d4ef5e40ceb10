package course

import (
	"path"
	"slices"

	"github.com/sirupsen/logrus"
	"go.yaml.in/yaml/v3"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/checks"
	"lockgrade/internal/yamlfile"
)

// explore reads the tests that run under the explorer. Beside is what lies beside
// the reference, which for a lock is graded only if some of it is explored.
func (m *manifest) explore(p *Part, beside source.Files, n *yaml.Node) {
	hidden := testNames[string](beside)
	public := slices.DeleteFunc(p.PublicTestNames(), func(name string) bool { return name == checks.PublicTest })
	known := slices.Compact(slices.Sorted(slices.Values(slices.Concat(hidden, public))))
	for _, item := range m.List(n) {
		if len(known) == 0 {
			m.Failf(item, "%s has no tests to explore; put them in %s", p.Name, m.course.show(path.Join(referenceDir, p.Name, "NAME_test.go")))
			return
		}
		if name := yamlfile.Choice(m.Document, item, "test", known); name != "" && !slices.Contains(p.Explore, name) {
			p.Explore = append(p.Explore, name)
		}
	}
	if p.Kind == spec.KindTests {
		return
	}
	for _, name := range hidden {
		if slices.Contains(p.Explore, name) {
			p.HiddenTests = beside
		} else {
			logrus.Warnf("%s in %s is not graded. To grade it, list it under explore and points.", name, m.course.show(path.Join(referenceDir, p.Name)))
		}
	}
}

// exploredHidden returns the hidden test functions that run under the explorer.
func exploredHidden(p Part) []spec.Check {
	return slices.DeleteFunc(testNames[spec.Check](p.HiddenTests), func(name spec.Check) bool { return !slices.Contains(p.Explore, string(name)) })
}

// failsLeaks reads whether an explored test fails if it leaves a goroutine behind.
func (m *manifest) failsLeaks(p Part, n *yaml.Node) bool {
	fails := yamlfile.Choice(m.Document, n, "value for leaks", []string{"allow", "fail"}) == "fail"
	if fails && len(p.Explore) == 0 {
		m.Failf(n, "leaks applies to explored tests, and %s has none; list them under explore, or use goleak in a plain test", p.Name)
	}
	return fails
}
