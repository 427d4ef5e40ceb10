package roster

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"lockgrade/grader/sheet"
)

// A table is the cells of a roster file, whatever its format.
type table struct {
	rows     []row
	warnings []string
}

type row struct {
	number int
	cells  []string
	// delimited is true of a row of text, whose cells can shift.
	delimited bool
	// dates has a workbook's cells that may be dates, by column, in ISO form.
	dates map[int]string
}

// keptAsText matches the two ways of protecting leading zeros: ="007" and '007.
var keptAsText = regexp.MustCompile(`^(?:="([^"]*)"|'(\d+))$`)

// cell returns a cell without the padding and invisible marks that pasting leaves.
func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	text := strings.TrimFunc(r.cells[i], func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
	return norm.NFC.String(keptAsText.ReplaceAllString(text, "$1$2"))
}

func readTable(data []byte) (table, error) {
	if sheet.IsWorkbook(data) {
		t, err := readWorkbook(data)
		if err != nil {
			return table{}, fmt.Errorf("read it as an xlsx workbook: %w", err)
		}
		return t, nil
	}
	s, err := sheet.ParseWithHeader(data, func(r sheet.Row) bool {
		return len(r.Cells) > 1 && slices.ContainsFunc(r.Cells, func(cell string) bool { return slices.Contains(idColumns, key(cell)) })
	})
	if err != nil {
		return table{}, err
	}
	var t table
	if s.Encoding == sheet.Windows1252 {
		t.warnings = []string{"the roster is not Unicode, so it was read as Windows-1252: if names look wrong, save it as CSV UTF-8"}
	}
	for _, r := range s.Rows {
		t.rows = append(t.rows, row{number: r.Line, cells: r.Cells, delimited: true})
	}
	return t, nil
}

const maxWorkbookBytes = 256 << 20 // unzipped

// readWorkbook reads the one visible sheet that is a roster.
func readWorkbook(data []byte) (table, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxWorkbookBytes})
	if err != nil {
		return table{}, err
	}
	defer book.Close()
	var t table
	var found []string
	bestRank := 1
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err == nil && !visible {
			continue
		}
		rows, err := readWorksheet(book, name)
		if err != nil {
			return table{}, fmt.Errorf("sheet %q: %w", name, err)
		}
		switch rank := rosterRank(rows); {
		case rank > bestRank:
			bestRank, found, t.rows = rank, []string{name}, rows
		case rank == bestRank:
			found, t.rows = append(found, name), rows
		}
	}
	if len(found) > 1 {
		return table{}, fmt.Errorf("the sheets %q each look like a roster: hide or delete all but one", found)
	}
	return t, nil
}

// rosterRank is 0 for a sheet without ids, 1 with ids, and 2 with repos too.
func rosterRank(rows []row) int {
	switch h, _, err := findHeader(rows); {
	case errors.Is(err, errNoHeader):
		return 0
	case h.has(repoColumns):
		return 2
	}
	return 1
}

var digits = regexp.MustCompile(`^\d+$`)

// readWorksheet takes each cell as it is shown, which keeps the zeros of an id
// formatted as 00000, but takes a whole number that is shown rounded or grouped
// as it is stored.
func readWorksheet(book *excelize.File, name string) ([]row, error) {
	shown, err := book.GetRows(name)
	if err != nil {
		return nil, err
	}
	stored, err := book.GetRows(name, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	props, err := book.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	rows := make([]row, len(shown))
	for i, cells := range shown {
		rows[i] = row{number: i + 1, cells: cells, dates: map[int]string{}}
		for j, cell := range cells {
			if i >= len(stored) || j >= len(stored[i]) || stored[i][j] == cell {
				continue
			}
			value := stored[i][j]
			if digits.MatchString(value) && strings.ContainsAny(cell, ".,") {
				cells[j] = value
			}
			if serial, err := strconv.ParseFloat(value, 64); err == nil {
				if date, err := excelize.ExcelDateToTime(serial, props.Date1904 != nil && *props.Date1904); err == nil {
					rows[i].dates[j] = date.Round(time.Second).Format(time.DateTime)
				}
			}
		}
	}
	return rows, nil
}
