package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"time"

	"lockgrade/grader/policy"
)

// gradebook returns gradebook.csv. It holds nothing that differs between two
// runs on the same commits.
func (c class) gradebook() ([]byte, error) {
	header := []string{"id", "name", "email", "status", "score", "max_score"}
	for _, name := range c.Parts {
		header = append(header, "part_"+name)
	}
	rows := [][]string{append(header,
		"raw_score", "days_late", "late_days_used", "penalty", "override_reason", "submitted_at", "time_source", "commit", "message")}
	for _, g := range c.Grades {
		rows = append(rows, c.gradebookRow(g))
	}
	for _, row := range rows {
		for i := range row {
			row[i] = cell(row[i])
		}
	}
	var data bytes.Buffer
	err := csv.NewWriter(&data).WriteAll(rows)
	return data.Bytes(), err
}

func (c class) gradebookRow(g policy.Grade) []string {
	r := g.Result
	var reason, submitted, source string
	if g.Override != nil {
		reason = g.Override.Reason
	}
	if r.Submitted != nil {
		submitted, source = r.Submitted.At.UTC().Format(time.RFC3339), string(r.Submitted.Source)
	}
	return slices.Concat(
		[]string{r.Student, r.Name, r.Email, string(r.Status), pointsOrBlank(g.Score), Points(r.MaxScore)},
		c.partPoints(g),
		[]string{pointsOrBlank(r.Score), strconv.Itoa(g.DaysLate), strconv.Itoa(g.LateDaysUsed), Points(g.Penalty), reason},
		[]string{submitted, source, r.Commit, r.Message})
}

func pointsOrBlank(score *float64) string {
	if score == nil {
		return ""
	}
	return Points(*score)
}
