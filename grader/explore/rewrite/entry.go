package rewrite

import (
	"fmt"
	"go/constant"
	"go/types"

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

// largestLimit is the highest retry limit that a run can afford to reach.
// Larger constants are mostly masks.
const largestLimit = 20_000_000

func hintsFor(p *source.Program) sim.Hints {
	var hints sim.Hints
	for _, pkg := range p.Packages {
		for _, tv := range pkg.Info.Types {
			basic, ok := underlying(tv.Type).(*types.Basic)
			if !ok || tv.Type.String() == "time.Duration" {
				continue
			}
			if basic.Kind() == types.Uint16 || basic.Kind() == types.Int16 {
				hints.SixteenBits = true
			}
			if tv.Value == nil || basic.Info()&types.IsNumeric == 0 {
				continue
			}
			n, exact := constant.Int64Val(constant.ToInt(tv.Value))
			if exact && n <= largestLimit {
				hints.LargestConstant = max(hints.LargestConstant, int(n))
				hints.SixteenBits = hints.SixteenBits || n == 1<<16 || n == 1<<16-1
			}
		}
	}
	return hints
}
