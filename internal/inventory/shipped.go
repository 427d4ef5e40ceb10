// Package inventory says which of this module's own source ships to students,
// and which decides verdicts. It reads the copy that the binary carries.
package inventory

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"lockgrade"
)

// shipped is every package that a handout may carry. All else is secret, above
// all reference, testdata, grader/suite and grader/judge. An entry that ends in
// /... takes in the folders below it.
var shipped = []string{
	"cmd/homework",       // go tool homework
	"grader/actions",     // annotations on a pull request
	"grader/bench/...",   // go tool homework bench
	"grader/explore/...", // the explorer, without the hidden scenarios
	"grader/public/...",  // the public checks
	"grader/rules",
	"grader/source",
	"grader/spec",
	"internal/algorithm",
	"internal/checks",
	"internal/testcopy", // go tool homework explore
	"internal/testrun/...",
	"internal/findings",
	"internal/stack",
	"internal/printable",
	"internal/stepper",
	"internal/stopwatch",
	"internal/webpage",
	"skeletons/kit/model", // the explorer checks a queue with it
}

// disclosable is secret too, unless a manifest makes a check public that needs it.
var disclosable = []string{"grader/suite/scenarios"}

// Ships reports whether a handout may carry the package in a folder.
func Ships(dir string) bool {
	return slices.ContainsFunc(shipped, func(entry string) bool { return covers(entry, dir) })
}

func covers(entry, dir string) bool {
	top, below := strings.CutSuffix(entry, "/...")
	return dir == top || below && strings.HasPrefix(dir, top+"/")
}

// ForStudents returns the source of some packages and of those that they import,
// as lockgrade.Sources does. It fails if any of that is secret.
func ForStudents(importPaths ...string) (map[string][]byte, error) {
	return sourcesWithin(Ships, importPaths)
}

// Disclosed is ForStudents for a handout whose manifest gives the hidden scenarios away.
func Disclosed(importPaths ...string) (map[string][]byte, error) {
	return sourcesWithin(func(dir string) bool { return Ships(dir) || slices.Contains(disclosable, dir) }, importPaths)
}

func sourcesWithin(fit func(dir string) bool, importPaths []string) (map[string][]byte, error) {
	files, err := lockgrade.Sources(importPaths...)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !fit(path.Dir(name)) {
			return nil, fmt.Errorf("a handout would carry %s, which internal/inventory/shipped.go does not list as fit for students", path.Dir(name))
		}
	}
	return files, nil
}
