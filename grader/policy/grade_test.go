package policy_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/result/resulttest"
	"lockgrade/internal/testenv"
)

// frozen is never to be edited to suit a change. Its clocks go forward on 14 March.
const frozen = "testdata/version1.yaml"

func submitted(t *testing.T, r result.Result, at string) result.Result {
	when, err := time.Parse(time.RFC3339, at)
	require.NoError(t, err)
	r.Submitted = &result.Submitted{At: when, Source: result.TimeRoster}
	return r
}

func TestVersion1(t *testing.T) {
	p, err := policy.Load(frozen)
	require.NoError(t, err)
	for _, c := range []struct {
		name, id, at   string
		days, used     int
		penalty, score float64
	}{
		{"early", "s01", "2027-01-01T00:00:00Z", 0, 0, 0, 50},
		{"the last instant of grace", "s01", "2027-03-13T00:14:59.9-05:00", 0, 0, 0, 50},
		{"the first of a late day", "s01", "2027-03-13T00:15:00-05:00", 1, 1, 0, 50},
		{"late days are spent", "s01", "2027-03-14T00:15:00-05:00", 2, 1, 12.5, 37.5},
		{"the end of a 23-hour day", "s01", "2027-03-15T00:14:59-04:00", 2, 1, 12.5, 37.5},
		{"just after it", "s01", "2027-03-15T00:15:00-04:00", 3, 1, 25, 25},
		{"never below 0", "s01", "2027-04-11T12:00:00-04:00", 30, 1, 50, 0},
		{"an extension by days, for an id with zeros", "007", "2027-03-16T00:14:59-04:00", 0, 0, 0, 50},
		{"an extension to a date", "s02", "2027-03-20T09:15:01-04:00", 1, 1, 0, 50},
		{"more late days", "s03", "2027-03-16T12:00:00-04:00", 4, 4, 0, 50},
		{"a whole override is final", "s04", "2027-03-16T12:00:00-04:00", 4, 1, 0, 85.5},
		{"a part's override is still late", "s05", "2027-03-14T12:00:00-04:00", 2, 1, 12.5, 77.5},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := p.Apply(submitted(t, resulttest.Graded(c.id, "ticket:exclusion"), c.at))
			assert.Equal(t, []int{c.days, c.used}, []int{g.DaysLate, g.LateDaysUsed})
			assert.Equal(t, []float64{c.penalty, c.score}, []float64{g.Penalty, *g.Score})
			assert.Equal(t, 50.0, *g.Result.Score)
		})
	}
}

func TestAGraderErrorHasNoScoreUnlessStaffGiveAllOfIt(t *testing.T) {
	p, err := policy.Load(frozen)
	require.NoError(t, err)
	apply := func(id string) *float64 {
		return p.Apply(submitted(t, resulttest.Ungraded(id, result.GraderError, "disk full"), "2027-04-01T00:00:00Z")).Score
	}
	assert.Nil(t, apply("s01"))
	assert.Nil(t, apply("s05"))
	assert.Equal(t, new(85.5), apply("s04"))
}

func TestPenaltyInPoints(t *testing.T) {
	p, err := policy.Parse("p", []byte("version: 1\ndeadline: 2027-03-02 12:00 UTC\ndaily_penalty: 0.1 points"))
	require.NoError(t, err)
	g := p.Apply(resulttest.Graded("s01"))
	assert.Equal(t, []float64{0.3, 99.7}, []float64{g.Penalty, *g.Score})
}

func TestLaterWorkNeverScoresMore(t *testing.T) {
	p, err := policy.Load(frozen)
	require.NoError(t, err)
	testenv.Property(t, func(t *rapid.T) {
		r := resulttest.Graded(rapid.SampledFrom([]string{"s01", "007", "s02", "s03", "s04", "s05"}).Draw(t, "id"), "ticket:race")
		later := func() float64 {
			r.Submitted.At = r.Submitted.At.Add(time.Duration(rapid.IntRange(0, 15*24*60).Draw(t, "minutes")) * time.Minute)
			return *p.Apply(r).Score
		}
		first, second := later(), later()
		assert.True(t, 0 <= second && second <= first && first <= r.MaxScore, "%v, then %v", first, second)
	})
}

func TestReadChecksThePolicyAgainstTheResults(t *testing.T) {
	read := func(overrides string, results ...result.Result) (policy.Book, error) {
		dir := resulttest.Folder(t, results...)
		require.NoError(t, os.WriteFile(filepath.Join(dir, policy.FileName), []byte("version: 1\noverrides:\n  "+overrides), 0o666))
		return policy.Read(dir)
	}
	for overrides, want := range map[string]string{
		"007: {score: 101, reason: r}":        "policy.yaml:3: the score 101 is above the maximum, 100",
		"007: {parts: {cas: 51}, reason: r}":  "policy.yaml:3: the score 51 is above the maximum of cas, 50",
		"007: {parts: {tiket: 1}, reason: r}": `policy.yaml:3: there is no part "tiket": the parts are cas, ticket`,
	} {
		_, err := read(overrides, resulttest.Graded("007"))
		assert.ErrorContains(t, err, want)
	}

	book, err := read("7: {score: 1, reason: r}", resulttest.Graded("007"))
	require.NoError(t, err)
	require.Len(t, book.Unused, 1)
	assert.ErrorContains(t, book.Unused[0], `no result has the id "7": did you mean 007?`)
	assert.Equal(t, 100.0, *book.Grades[0].Score)

	_, err = read("007: {parts: {cas: 5}, reason: r}", resulttest.Ungraded("007", result.GraderError, "no network"))
	assert.NoError(t, err, "no result says yet what the parts are")
}
