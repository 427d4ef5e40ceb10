package sheet

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func cells(s *Sheet) [][]string {
	var rows [][]string
	for _, row := range s.Rows {
		rows = append(rows, row.Cells)
	}
	return rows
}

func TestParse(t *testing.T) {
	for name, test := range map[string]struct {
		file string
		want [][]string
	}{
		"commas in a semicolon file": {"Fall, 2026\nid;name;score\n1;Doe, Jo;1,5", [][]string{{"Fall, 2026"}, {"id", "name", "score"}, {"1", "Doe, Jo", "1,5"}}},
		"semicolons in a comma file": {"id,note\n1,a;b;c;d;e\n", [][]string{{"id", "note"}, {"1", "a;b;c;d;e"}}},
		"trailing tabs":              {"id,name\t\t\n1,Jo\t\t\n", [][]string{{"id", "name\t\t"}, {"1", "Jo\t\t"}}},
		"sep line":                   {"sep=;\r\na,b;c,d,e\r\n", [][]string{{""}, {"a,b", "c,d,e"}}},
		"quotes":                     {"a, \"b,\"\"c\"\"\" ,\"x\ry\"\r\"Al\" Smith,5\"\r", [][]string{{"a", `b,"c"`, "x\ry"}, {`"Al" Smith`, `5"`}}},
		"one legacy row":             {"é,ü\n\xe9,x\n", [][]string{{"é", "ü"}, {"é", "x"}}},
		"UTF-16 without a mark":      {"a\x00\t\x00b\x00", [][]string{{"a", "b"}}},
		"DOS end of file":            {"a,b\r\n\x1a", [][]string{{"a", "b"}}},
		"empty":                      {"", nil},
	} {
		t.Run(name, func(t *testing.T) {
			s, err := Parse([]byte(test.file))
			require.NoError(t, err)
			require.Equal(t, test.want, cells(s))
			require.Equal(t, test.file, string(s.Bytes()))
		})
	}
}

func TestParseRefuses(t *testing.T) {
	for file, want := range map[string]string{
		"id,name\n\"a\nb\",x\n1,\"Jo\n2,Al\n":   "line 4: a cell starts with a quote",
		"id,name\n1,\"Jo\n2,\"Al\"\n":           "line 2: a cell starts with a quote",
		"PK\x03\x04":                            "workbook",
		"\xff\xfe\x00\x00a\x00\x00\x00":         "not text",
		"\x89PNG\r\n\x1a\n\x00 and other bytes": "not text",
	} {
		_, err := Parse([]byte(file))
		require.ErrorContains(t, err, want, "%q", file)
	}
}

func TestSetChangesNoOtherByte(t *testing.T) {
	const (
		before = "name; \"x\" ;score\r\n\"Zoë\";;\"1\"\nshort\r\rlast;y;2"
		after  = "name; \"x\" ;score\r\n\"Zoë\";\"é;\"\"\";\"9,5\"\nshort;;7\r\rlast;y;3"
	)
	for encoding, mark := range map[Encoding]string{UTF8: "\ufeff", UTF16LE: "\ufeff", UTF16BE: "\ufeff", Windows1252: ""} {
		data, err := encoding.encode(mark + before)
		require.NoError(t, err)
		s, err := Parse(data)
		require.NoError(t, err)
		require.Equal(t, encoding, s.Encoding)
		require.Equal(t, ';', s.Delimiter)
		require.NoError(t, s.Set(0, 1, "x"))
		require.NoError(t, s.Set(1, 1, `é;"`))
		require.NoError(t, s.Set(1, 2, "9,5"))
		require.NoError(t, s.Set(2, 2, "7"))
		require.NoError(t, s.Set(4, 2, "3"))
		want, err := encoding.encode(mark + after)
		require.NoError(t, err)
		require.Equal(t, want, s.Bytes(), encoding)
	}
}

func TestSetRefusesTextOutsideTheEncoding(t *testing.T) {
	s, err := Parse([]byte("Zo\xeb,1\n"))
	require.NoError(t, err)
	require.ErrorContains(t, s.Set(0, 1, "锁"), "Windows-1252")
	require.True(t, strings.HasSuffix(string(s.Bytes()), ",1\n"))
}
