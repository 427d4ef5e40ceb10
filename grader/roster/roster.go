// Package roster reads the list of students from a CSV, TSV or xlsx file, as
// staff save it or as Canvas and GitHub Classroom export it.
package roster

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
)

// A Roster is a class.
type Roster struct {
	Students []Student
	// Warnings say what was assumed or left out.
	Warnings []string
}

// A Student is one row of a roster.
type Student struct {
	ID, Name, Email string
	// Aliases holds the row's other ids and logins, by column.
	Aliases map[string]string
	// Repo is a URL, or a path relative to the roster. It may hold credentials.
	Repo string
	// Missing names the blank column that left Repo empty.
	Missing string
	Ref     string
	// Submitted is a time that staff vouch for, or zero.
	Submitted time.Time
}

// Options supply what the file leaves out.
type Options struct {
	// Repo replaces the repo column. In it, {column} stands for a row's cell.
	Repo string
	// Ref is for rows that have none.
	Ref string
	// Zone is for times that have none. If it is nil they are refused.
	Zone *time.Location
}

// maxErrors is how many faulty rows one error lists.
const maxErrors = 10

// Read reads a roster file. An error names the file and the rows at fault.
func Read(path string, o Options) (Roster, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Roster{}, fmt.Errorf("read the roster: %w", err)
	}
	r, err := parse(data, o)
	if err != nil {
		return Roster{}, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func parse(data []byte, o Options) (Roster, error) {
	t, err := readTable(data)
	if err != nil {
		return Roster{}, err
	}
	h, rows, err := findHeader(t.rows)
	if err != nil {
		return Roster{}, err
	}
	repo, err := h.repoTemplate(o.Repo)
	if err != nil {
		return Roster{}, err
	}
	r := Roster{Warnings: t.warnings}
	if o.Repo != "" && h.has(repoColumns) && !repo.uses(h.first(repoColumns)) {
		r.Warnings = append(r.Warnings, "--repo replaces the roster's "+h.first(repoColumns)+" column")
	}
	var faults []error
	rowOf := map[string]int{}
	for _, row := range rows {
		if h.holdsNoStudent(row) {
			continue
		}
		s, err := h.student(row, repo, o)
		// Ids name files, and many disks ignore case.
		key := strings.ToLower(s.ID)
		if first, seen := rowOf[key]; seen && err == nil {
			err = fmt.Errorf("duplicate id %q: row %d has it too", s.ID, first)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("row %d: %w", row.number, err))
			continue
		}
		rowOf[key] = row.number
		if s.Repo == "" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("row %d: %q has a blank %s, and so no repo to grade", row.number, s.ID, s.Missing))
		}
		r.Students = append(r.Students, s)
	}
	if more := len(faults) - maxErrors; more > 0 {
		faults = append(faults[:maxErrors], fmt.Errorf("and %d more rows", more))
	}
	switch {
	case len(faults) > 0:
		return Roster{}, errors.Join(faults...)
	case len(r.Students) == 0:
		return Roster{}, fmt.Errorf("there are no students below the header in row %d", h.number)
	case !slices.ContainsFunc(r.Students, func(s Student) bool { return s.Repo != "" }):
		return Roster{}, fmt.Errorf("no student has a repo: the %s column is blank", r.Students[0].Missing)
	}
	return r, nil
}

// rounded is what a spreadsheet makes of a long number.
var rounded = regexp.MustCompile(`^\d[.,]\d+[eE]\+\d+$`)

func (h header) student(row row, repo template, o Options) (Student, error) {
	if err := h.checkWidth(row); err != nil {
		return Student{}, err
	}
	idColumn := h.first(idColumns)
	s := Student{
		ID:    h.cell(row, idColumn),
		Name:  h.name(row),
		Email: h.cell(row, h.first(emailColumns)),
		Ref:   cmp.Or(h.firstCell(row, refColumns), o.Ref),
	}
	// Classroom leaves this blank for a student who skipped linking an account.
	if s.ID == "" && idColumn == "roster_identifier" {
		s.ID = h.cell(row, "github_username")
	}
	switch {
	case s.ID == "":
		return Student{}, fmt.Errorf("the %s cell is blank: fill it in, or delete the row", idColumn)
	case strings.ContainsFunc(s.ID, unicode.IsControl):
		return Student{}, fmt.Errorf("the id %q holds a line break or a control character", s.ID)
	case rounded.MatchString(s.ID):
		return Student{}, fmt.Errorf("a spreadsheet has rounded the id to %s: format the column as text and enter it again", s.ID)
	}
	for _, column := range h.columns {
		if value := h.cell(row, column); value != "" && column != idColumn && isAlias(column) && value != s.Email {
			if s.Aliases == nil {
				s.Aliases = map[string]string{}
			}
			s.Aliases[column] = value
		}
	}
	var err error
	if s.Repo, s.Missing, err = repo.expand(func(column string) string { return h.cell(row, column) }); err != nil {
		return Student{}, err
	}
	if at := h.index(h.first(timeColumns)); at >= 0 {
		s.Submitted, err = parseTime(cmp.Or(row.dates[at], row.cell(at)), o.Zone)
	}
	return s, err
}
