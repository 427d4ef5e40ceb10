// Package handout writes the folders that people work in: a student's starter
// repo, and an instructor's copy of the course. It never replaces a file.
package handout

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"go/format"
	"maps"
	"path"
	"slices"
	"strings"
	"text/template"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/public/layout"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/checks"
	"lockgrade/internal/inventory"
	"lockgrade/internal/testrun"
)

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.New("").Delims("<<", ">>").Funcs(textFuncs).ParseFS(templateFiles, "templates/*"))

// Write writes an assignment's starter repo in dir. If a file there differs
// from the handout's file of that name, it writes nothing.
func Write(a *course.Assignment, dir string) error {
	files, err := Files(a)
	if err != nil {
		return err
	}
	return writeNew(dir, files)
}

// Files returns an assignment's starter repo, by path from its root.
func Files(a *course.Assignment) (source.Files, error) {
	files, err := machinery(a)
	if err != nil {
		return nil, err
	}
	goVersion, err := lockgrade.GoVersion()
	if err != nil {
		return nil, err
	}
	for name, tmpl := range map[string]string{
		"go.mod":                       "handout.mod",
		layout.Dir + "/go.mod":         "lockgrade.mod",
		".gitignore":                   "gitignore",
		".gitattributes":               "gitattributes",
		".github/workflows/checks.yml": "checks.yml",
	} {
		if files[name], err = render(tmpl, goVersion); err != nil {
			return nil, err
		}
	}
	var modules course.Modules
	for _, p := range a.Parts {
		if err := addPart(files, p); err != nil {
			return nil, err
		}
		modules = cmp.Or(modules, p.PublicModules)
		for name, text := range a.Kit {
			if feature, optional := kitFeatures[path.Dir(name)]; !optional || slices.Contains(p.Rules.Allow, feature) {
				files[name] = text
			}
		}
	}
	addModules(files, modules)
	files["README.md"], err = readme(a)
	return files, err
}

// kitFeatures keeps the kit's packages out of handouts that have no use for them.
var kitFeatures = map[string]spec.Feature{"kit/futex": spec.FeatureFutex, "kit/llsc": spec.FeatureLLSC, "kit/memory": spec.FeatureMemory}

// addPart adds a part's folder, with a checks.PublicTest if the skeleton has none.
func addPart(files source.Files, p course.Part) (err error) {
	maps.Copy(files, p.Skeleton)
	for name, text := range p.PublicTests {
		// Their imports were renamed, and may no longer be in order.
		if sorted, err := format.Source(text); err == nil && strings.HasSuffix(name, "_test.go") {
			text = sorted
		}
		files[name] = text
	}
	if slices.Contains(p.PublicTestNames(), checks.PublicTest) {
		return nil
	}
	name := "public_test.go"
	for files[p.Name+"/"+name] != nil {
		name = "lockgrade_" + name
	}
	files[p.Name+"/"+name], err = render("public_test", p.Name)
	return err
}

// machinery returns the files under layout.Dir, but for its go.mod.
func machinery(a *course.Assignment) (source.Files, error) {
	config := layout.Config{Format: layout.Format, Assignment: a.Name, HoldUnexplored: a.HoldUnexplored}
	for _, p := range a.Parts {
		config.Parts = append(config.Parts, partLayout(p))
	}
	sources, err := inventory.ForStudents(append([]string{"lockgrade/cmd/homework"}, testrun.Machinery...)...)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(config.Parts, layout.Part.NeedsScenarios) {
		scenarios, err := inventory.Disclosed(layout.Scenarios)
		if err != nil {
			return nil, err
		}
		maps.Copy(sources, scenarios)
	}
	maps.Copy(sources, a.Kit)
	files := source.Files{}
	for name, text := range sources {
		files[path.Join(layout.Dir, name)] = text
	}
	text, err := json.MarshalIndent(config, "", "  ")
	files[layout.ConfigFile] = append(text, '\n')
	return files, err
}

func partLayout(p course.Part) layout.Part {
	tests := slices.DeleteFunc(p.PublicTestNames(), func(name string) bool { return name == checks.PublicTest })
	explored := slices.DeleteFunc(slices.Clone(p.Explore), func(name string) bool { return !slices.Contains(tests, name) })
	return layout.Part{Part: p.Part, Rules: p.Rules, Tests: tests, Explore: explored, FailLeaks: p.FailLeaks, Public: p.Public, Skeleton: p.Skeleton.CodeHash()}
}

func render[T any](name string, data T) ([]byte, error) {
	var text strings.Builder
	if err := templates.ExecuteTemplate(&text, name+".tmpl", data); err != nil {
		return nil, fmt.Errorf("write the handout's text: %w", err)
	}
	return []byte(text.String()), nil
}
