package policy

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"lockgrade/grader/result"
)

// A Book is the grades of a class on one assignment.
type Book struct {
	// Grades is sorted by student, and never empty.
	Grades []Grade
	// Unused has an error for each extension or override that matched no result.
	// That is a typo, unless the class is only partly graded.
	Unused []error
}

// Read reads an output folder's results, and applies its policy.
func Read(outDir string) (Book, error) {
	results, err := result.ReadAll(outDir)
	if err != nil {
		return Book{}, err
	}
	p, err := Load(filepath.Join(outDir, FileName))
	if err != nil {
		return Book{}, err
	}
	if err := p.checkAgainst(results); err != nil {
		return Book{}, err
	}
	book := Book{Unused: p.strangers(results)}
	for _, r := range results {
		book.Grades = append(book.Grades, p.Apply(r))
	}
	return book, nil
}

// checkAgainst checks the overrides, once some result shows what the parts are.
func (p *Policy) checkAgainst(results []result.Result) error {
	total, parts := maxima(results)
	if len(parts) == 0 {
		return nil
	}
	return p.CheckOverrides(total, parts)
}

// Student returns the id, among those with an extension or an override, that
// equals one of the given ids but for case.
func (p *Policy) Student(ids ...string) (string, bool) {
	for _, known := range slices.Sorted(maps.Keys(p.students())) {
		if slices.ContainsFunc(ids, func(id string) bool { return strings.EqualFold(id, known) }) {
			return known, true
		}
	}
	return "", false
}

// students returns a line on which each student is named.
func (p *Policy) students() map[string]int {
	lines := map[string]int{}
	for id, o := range p.overrides {
		lines[id] = o.line
	}
	for id, e := range p.extensions {
		lines[id] = e.line
	}
	return lines
}

// strangers describes each entry for a student who has no result.
func (p *Policy) strangers(results []result.Result) []error {
	unknown := p.students()
	for _, r := range results {
		delete(unknown, r.Student)
	}
	var errs []error
	for _, id := range slices.Sorted(maps.Keys(unknown)) {
		advice := "use the id in gradebook.csv"
		for _, r := range results {
			if resembles(id, r) {
				advice = "did you mean " + r.Student + "?"
			}
		}
		errs = append(errs, p.errorf(unknown[id], "no result has the id %q: %s", id, advice))
	}
	return errs
}

func resembles(id string, r result.Result) bool {
	names := append(slices.Collect(maps.Values(r.Aliases)), r.Student, strings.TrimLeft(r.Student, "0"), r.Email, r.Name)
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, id) })
}

// maxima returns the most that the assignment and each of its parts is worth.
func maxima(results []result.Result) (total float64, parts map[string]float64) {
	parts = map[string]float64{}
	for _, r := range results {
		total = max(total, r.MaxScore)
		for _, part := range r.Parts {
			parts[part.Name] = max(parts[part.Name], part.MaxScore)
		}
	}
	return total, parts
}

// CheckOverrides refuses an override of a part that does not exist, or of more
// points than the assignment or the part is worth.
func (p *Policy) CheckOverrides(total float64, parts map[string]float64) error {
	var errs []error
	for _, id := range slices.Sorted(maps.Keys(p.overrides)) {
		o := p.overrides[id]
		if o.score != nil && o.score.value > total {
			errs = append(errs, p.errorf(o.score.line, "the score %g is above the maximum, %g", o.score.value, total))
		}
		for _, name := range slices.Sorted(maps.Keys(o.parts)) {
			given := o.parts[name]
			if most, ok := parts[name]; !ok {
				errs = append(errs, p.errorf(given.line, "there is no part %q: the parts are %s",
					name, strings.Join(slices.Sorted(maps.Keys(parts)), ", ")))
			} else if given.value > most {
				errs = append(errs, p.errorf(given.line, "the score %g is above the maximum of %s, %g", given.value, name, most))
			}
		}
	}
	return errors.Join(errs...)
}
