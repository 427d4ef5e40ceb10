package roster

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Only year-first dates are read: 01/02/2026 is two different days.
var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:T|,?\s+)`)
	utcName   = regexp.MustCompile(`\s*(UTC|GMT)$`)
	clocks    = []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"}
	offsets   = []string{"Z07:00", "Z0700", "Z07"}
)

// parseTime reads a submission time. A blank cell is the zero time.
func parseTime(cell string, zone *time.Location) (time.Time, error) {
	if cell == "" {
		return time.Time{}, nil
	}
	text := utcName.ReplaceAllString(strings.ToUpper(cell), "Z")
	text = strings.Join(strings.Fields(yearFirst.ReplaceAllString(text, "$1-$2-${3}T")), "")
	for _, clock := range clocks {
		layout := "2006-1-2T" + clock
		for _, offset := range offsets {
			if t, err := time.Parse(layout+offset, text); err == nil {
				return t.UTC(), nil
			}
		}
		if _, err := time.Parse(layout, text); err != nil {
			continue
		}
		if zone == nil {
			return time.Time{}, fmt.Errorf("the submission time %q has no time zone: add UTC or an offset such as -05:00, or give --time-zone", cell)
		}
		t, err := time.ParseInLocation(layout, text, zone)
		return t.UTC(), err
	}
	return time.Time{}, fmt.Errorf("the submission time %q is not in the form 2026-09-18 23:59:00 -05:00", cell)
}
