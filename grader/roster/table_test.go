package roster

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"lockgrade/internal/testenv"
)

func workbook(t require.TestingT, edit func(*excelize.File), rows ...[]any) []byte {
	book := excelize.NewFile()
	for i, row := range rows {
		require.NoError(t, book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row))
	}
	edit(book)
	data, err := book.WriteToBuffer()
	require.NoError(t, err)
	return data.Bytes()
}

func TestWorkbooks(t *testing.T) {
	handedIn := time.Date(2026, 2, 1, 22, 5, 0, 0, time.UTC)
	rows := [][]any{{"Locks"}, {}, {"ID", "Repo", "Submitted"}, {7, "a", handedIn}, {123456789012, "b"}, {"0042", "c"}}
	addSheet := func(book *excelize.File, header ...string) {
		_, err := book.NewSheet("Other")
		require.NoError(t, err)
		require.NoError(t, book.SetSheetRow("Other", "A1", &header))
	}
	got, err := parse(workbook(t, func(book *excelize.File) {
		for cell, format := range map[string]string{"A4": "00000", "A5": "0.00E+00"} {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			require.NoError(t, err)
			require.NoError(t, book.SetCellStyle("Sheet1", cell, cell, style))
		}
		addSheet(book, "id", "midterm")
	}, rows...), Options{Zone: time.UTC})
	require.NoError(t, err)
	assert.Equal(t, []Student{{ID: "00007", Repo: "a", Submitted: handedIn}, {ID: "123456789012", Repo: "b"}, {ID: "0042", Repo: "c"}}, got.Students)

	_, err = parse(workbook(t, func(book *excelize.File) { addSheet(book, "id", "repo") }, rows...), Options{})
	assert.ErrorContains(t, err, `the sheets ["Sheet1" "Other"] each look like a roster`)
	_, err = parse([]byte("PK\x03\x04 cut short"), Options{})
	assert.ErrorContains(t, err, "read it as an xlsx workbook")
}

var anyStudent = rapid.Custom(func(t *rapid.T) Student {
	return Student{
		ID:   rapid.StringMatching(`0{0,3}[0-9]{1,6}|[a-zA-Z]{1,3}[._-]?[0-9]`).Draw(t, "id"),
		Name: rapid.StringMatching(`([=A-ZÉ"][a-zéñ"',;]{0,6}( [A-Zø,;]{1,5}){0,2}x)?`).Draw(t, "name"),
		Repo: rapid.StringMatching(`(https://git\.example/|repos/)[a-z,;]{1,8}`).Draw(t, "repo"),
	}
})

func TestAnyWayOfSavingARosterReadsTheSame(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		students := rapid.SliceOfNDistinct(anyStudent, 1, 12, func(s Student) string { return strings.ToLower(s.ID) }).Draw(t, "students")
		order := rapid.Permutation([]int{0, 1, 2}).Draw(t, "order")
		arrange := func(cells ...string) []string { return []string{cells[order[0]], cells[order[1]], cells[order[2]]} }
		spelled := func(pattern string) string { return rapid.StringMatching(` ?(?:`+pattern+`) {0,2}`).Draw(t, "header") }
		rows := slices.Clone(rapid.SampledFrom([][][]string{nil, {{"Locks, spring; section 2"}}, {{"Roster", "", ""}, {""}}}).Draw(t, "title"))
		rows = append(rows, arrange(spelled("id|ID|Student Id"), spelled("name|Name|FULL_NAME"), spelled("repo|Repository|Repo URL")))
		for _, s := range students {
			rows = append(rows, arrange(s.ID, s.Name, s.Repo))
			rows = append(rows, rapid.SampledFrom([][][]string{nil, nil, {{""}}, {{"", "", ""}}}).Draw(t, "gap")...)
		}
		got, err := parse(save(t, rows), Options{})
		require.NoError(t, err)
		assert.Equal(t, students, got.Students)
	})
}

func save(t *rapid.T, rows [][]string) []byte {
	if rapid.IntRange(0, 9).Draw(t, "format") == 9 {
		return workbook(t, func(book *excelize.File) {
			for i, row := range rows {
				require.NoError(t, book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row))
			}
		})
	}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "delimiter")
	require.NoError(t, w.WriteAll(rows))
	lines := strings.ReplaceAll(text.String(), "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end"))
	data, err := rapid.SampledFrom([]encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	}).Draw(t, "encoding").NewEncoder().Bytes([]byte(lines))
	require.NoError(t, err)
	return data
}

func TestAnyTextGivesDistinctIDsOrAnError(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		body := rapid.StringMatching(`([aAbc0 ";\t\x{ff}\x{200b}]{0,3},[ab",]{0,2}[\r\n]){0,6}`).Draw(t, "body")
		got, err := parse([]byte("id,repo\n"+body), Options{})
		assert.Equal(t, err == nil, len(got.Students) > 0)
		seen := map[string]bool{"": true}
		for _, s := range got.Students {
			assert.False(t, seen[strings.ToLower(s.ID)], s.ID)
			seen[strings.ToLower(s.ID)] = true
		}
	})
}
