package judge

import (
	"context"
	"slices"
	"strings"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/explore/rewrite"
	"lockgrade/grader/rules"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// The packages of ours that are linked with submissions.
const (
	internalPath = "lockgrade/grader/judge/internal/"
	channelPath  = internalPath + "channel"
	plainPath    = internalPath + "plain"
	racedPath    = internalPath + "raced"
	exploredPath = internalPath + "explored"
	gotestPath   = internalPath + "gotest"
	probePath    = "lockgrade/grader/bench/probe"
	specPath     = "lockgrade/grader/spec"
	testdepsPath = "testing/internal/testdeps"
)

// recipe lists what submissions to a are built against. Assignments that keep
// to the usual packages share one library.
func recipe(a *course.Assignment) build.Recipe {
	r := build.Recipe{Program: internalPath + "inspector"}
	common := a.Kit.Imports()
	plain := slices.Concat(rewrite.Runtime, rewrite.TestRuntime, []string{plainPath, exploredPath, probePath})
	race := []string{racedPath, gotestPath, testdepsPath, "testing"}
	for _, part := range a.Parts {
		common = slices.Concat(common, rules.Packages(part.Rules), part.Reference.Imports())
		tests := slices.Concat(testSource(part).Imports(), part.TestHelpers.Imports())
		race = append(race, tests...)
		if slices.ContainsFunc(part.Checks(), isBenchmark) {
			plain = slices.Concat(plain, tests, []string{gotestPath, testdepsPath})
		}
		if len(part.Explore) > 0 {
			plain = append(plain, tests...)
		}
		if part.HiddenModules.Directives != "" {
			r.Directives, r.Sums = part.HiddenModules.Directives, part.HiddenModules.Sums
		}
	}
	elsewhere := func(importPath string) bool {
		first, _, _ := strings.Cut(importPath, "/")
		return first == spec.Module || first == "C" || strings.Contains(first, ".") && r.Directives == ""
	}
	r.Packages = map[build.Mode][]string{
		build.Plain: slices.DeleteFunc(slices.Concat(common, plain), elsewhere),
		build.Race:  slices.DeleteFunc(slices.Concat(common, race), elsewhere),
	}
	return r
}

func (j *Judge) builder(dir string) build.Builder {
	return build.Builder{Library: j.library, Dir: dir, Run: func(ctx context.Context, c sandbox.Command) (sandbox.Outcome, error) {
		c.Limits = j.limits()
		return j.run(ctx, c)
	}}
}

// courseSets returns the kit, and for plain programs the references too, with
// factories for those of the parts that are graded.
func courseSets(b build.Builder, a *course.Assignment, graded []course.Part) map[build.Mode]*build.Set {
	sets := map[build.Mode]*build.Set{}
	for _, mode := range []build.Mode{build.Plain, build.Race} {
		sets[mode] = b.NewSet(mode, nil)
		for importPath, files := range a.Kit.Packages() {
			sets[mode].Add(importPath, files)
		}
	}
	for importPath, files := range Solution(a).Packages() {
		for name, text := range files {
			files[name] = source.MapImports(text, referencePath)
		}
		sets[build.Plain].Add(referencePath(importPath), files)
	}
	sets[build.Plain].Add(factoriesPath, factoriesSource(graded))
	return sets
}

// referencePath moves a package of the solution out of the submission's way.
func referencePath(importPath string) string {
	if dir, ours := source.DirOf(importPath); ours && !source.InKit(dir) {
		return "reference/" + dir
	}
	return importPath
}

// addStudents adds a submission's packages to a set, each made to import channel.
func addStudents(set *build.Set, files source.Files) {
	for importPath, pkg := range files.Packages() {
		// No file of a submission starts with an underscore.
		pkg["_lockgrade.go"] = []byte("package " + pkg.PackageName() + "\n\nimport _ \"" + channelPath + "\"\n")
		set.Add(importPath, pkg)
	}
}
