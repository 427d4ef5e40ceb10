package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The names that each field goes by, the preferred first.
var (
	idColumns = []string{
		"id", "student_id", "studentid", "id_number", "student_number", "roster_identifier", "identifier",
		"sis_user_id", "user_id", "netid", "net_id", "sis_login_id", "username", "login", "github_username",
	}
	nameColumns  = []string{"name", "full_name", "student_name", "student"}
	givenColumns = []string{"first_name", "firstname", "given_name"}
	lastColumns  = []string{"last_name", "lastname", "surname", "family_name"}
	emailColumns = []string{"email", "e_mail", "email_address", "e_mail_address"}
	repoColumns  = []string{"repo", "repository", "repo_url", "repository_url", "student_repository_url", "git_url"}
	refColumns   = []string{"ref", "commit", "tag", "branch"}
	timeColumns  = []string{"submitted", "submitted_at", "submission_time", "submission_timestamp"}
)

var (
	notInKey = regexp.MustCompile(`[^\pL\pN]+`)
	aliasKey = regexp.MustCompile(`(^|_)(id|uid|sid|netid|identifier|matriculation|login|username|github|gitlab|mail|email)(_|$)`)
	// Teams and classes have ids too, and Canvas ends an assignment's column with its number.
	sharedKey = regexp.MustCompile(`(^|_)(group|team|section|course|class|assignment|repo|repository|commit)(_|$)|_\d+$`)
)

// key is the form in which column names are compared: "SIS User ID" is sis_user_id.
func key(name string) string {
	return strings.Trim(notInKey.ReplaceAllString(strings.ToLower(name), "_"), "_")
}

func isAlias(column string) bool {
	return slices.Contains(idColumns, column) || aliasKey.MatchString(column) && !sharedKey.MatchString(column)
}

// A header is the row that names the columns.
type header struct {
	number  int
	columns []string // as keys
}

// findHeader returns the header and the rows below it. A title may stand above
// it, and may mention an id itself, so of the rows that name an id column the
// header is the first that names the most known columns.
func findHeader(rows []row) (header, []row, error) {
	known := slices.Concat(idColumns, nameColumns, givenColumns, lastColumns, emailColumns, repoColumns, refColumns, timeColumns)
	var best header
	var below []row
	bestCount := 0
	for i, row := range rows {
		h := header{number: row.number}
		count := 0
		for _, cell := range row.cells {
			h.columns = append(h.columns, key(cell))
			if slices.Contains(known, key(cell)) {
				count++
			}
		}
		if h.has(idColumns) && count > bestCount {
			best, below, bestCount = h, rows[i+1:], count
		}
		if bestCount > 1 {
			break
		}
	}
	if bestCount == 0 {
		return header{}, nil, errNoHeader
	}
	for i, column := range best.columns {
		if first := best.index(column); first != i && slices.Contains(known, column) {
			return header{}, nil, fmt.Errorf("row %d: columns %d and %d are both called %s", best.number, first+1, i+1, column)
		}
	}
	return best, below, nil
}

var errNoHeader = errors.New("no row names an id column: start the roster with a header such as id,name,repo")

// first returns the first of the names that the header has, or "".
func (h header) first(names []string) string {
	for _, name := range names {
		if h.index(name) >= 0 {
			return name
		}
	}
	return ""
}

func (h header) has(names []string) bool { return h.first(names) != "" }

func (h header) index(column string) int {
	if column == "" {
		return -1
	}
	return slices.Index(h.columns, column)
}

// wholeNumber is what pandas makes of the ids in a column that has a gap.
var wholeNumber = regexp.MustCompile(`^(\d+)\.0$`)

func (h header) cell(r row, column string) string {
	text := r.cell(h.index(column))
	if m := wholeNumber.FindStringSubmatch(text); m != nil && isAlias(column) {
		return m[1]
	}
	return text
}

// firstCell returns the first of the named cells that is not blank.
func (h header) firstCell(r row, names []string) string {
	for _, name := range names {
		if value := h.cell(r, name); value != "" {
			return value
		}
	}
	return ""
}

func (h header) name(r row) string {
	name := h.firstCell(r, nameColumns)
	if name == "" {
		name = h.firstCell(r, givenColumns) + " " + h.firstCell(r, lastColumns)
	}
	return strings.Join(strings.Fields(name), " ")
}

func (h header) String() string {
	return strings.Join(slices.DeleteFunc(slices.Clone(h.columns), func(c string) bool { return c == "" }), ", ")
}

// holdsNoStudent is true of a blank row, of the header repeated where two lists
// were joined, and of the rows that Canvas adds to a gradebook.
func (h header) holdsNoStudent(r row) bool {
	blank, repeated := true, true
	for i := range max(len(r.cells), len(h.columns)) {
		blank = blank && r.cell(i) == ""
		repeated = repeated && (i >= len(h.columns) || key(r.cell(i)) == h.columns[i])
	}
	if blank || repeated {
		return true
	}
	if canvas := h.index("student") >= 0 && h.index("section") >= 0; !canvas {
		return false
	}
	switch name := h.cell(r, "student"); name {
	case "Student, Test", "Test Student":
		return h.cell(r, "sis_user_id") == ""
	default:
		return (name == "" || key(name) == "points_possible") && h.cell(r, "id") == "" && h.firstCell(r, repoColumns) == ""
	}
}

// checkWidth refuses a row whose cells have shifted, which would otherwise give
// a student half of their name as their repo.
func (h header) checkWidth(r row) error {
	for i := len(h.columns); i < len(r.cells) && r.delimited; i++ {
		if r.cell(i) != "" {
			return fmt.Errorf("it has %d cells and the header has %d: put quotes around a cell that holds the delimiter", i+1, len(h.columns))
		}
	}
	return nil
}
