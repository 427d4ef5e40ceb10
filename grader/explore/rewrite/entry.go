package rewrite

import (
	"fmt"
	"strings"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// entryFile returns the file of the part's package through which a driver
// reaches it. Its imports have generated names, so as to clash with none of the
// student's.
func entryFile(pkgName string, kind spec.Kind, hints sim.Hints) []byte {
	qualify := strings.NewReplacer("sim.", hook, "spec.", "_lgspec.", "part.", "")
	body := fmt.Sprintf("sim.Program{Reset: LockgradeReset, Hints: %#v, New: %s}", hints, spec.FactorySource(kind, "part"))
	return fmt.Appendf(nil, `package %s

import _lgsim %q
import _lgspec %q

func LockgradeProgram() _lgsim.Program { return %s }
`, pkgName, simPath, specPath, qualify.Replace(body))
}
