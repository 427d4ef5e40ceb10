package rewrite

import (
	"fmt"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// entryPackage returns the package through which a driver reaches the part. It
// is separate so that none of its names can clash with the student's.
func entryPackage(partPath string, kind spec.Kind, hints sim.Hints) Package {
	text := fmt.Sprintf(`package lockgradeentry

import (
	%q
	%q
	part %q
)

func LockgradeProgram() sim.Program {
	return sim.Program{Reset: part.LockgradeReset, Hints: %#v, New: %s}
}
`, simPath, specPath, partPath, hints, spec.FactorySource(kind, "part"))
	return Package{ImportPath: partPath + "/lockgradeentry", Files: source.Files{"entry.go": []byte(text)}}
}
