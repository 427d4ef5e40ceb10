package suite

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/spec"
)

func TestThroughputVerdict(t *testing.T) {
	rounds := func(usual float64, others ...float64) []float64 {
		return append(others, slices.Repeat([]float64{usual}, maxRounds-len(others))...)
	}
	for name, c := range map[string]struct {
		comparison
		want spec.Status
	}{
		"ten times slower":             {comparison{student: rounds(100), reference: rounds(1000)}, spec.Pass},
		"near the line":                {comparison{student: rounds(30), reference: rounds(1000)}, spec.Inconclusive},
		"always far slower":            {comparison{student: rounds(10), reference: rounds(1000)}, spec.Fail},
		"slow in all windows but one":  {comparison{student: rounds(0, 500), reference: rounds(1000)}, spec.Pass},
		"one lucky reference window":   {comparison{student: rounds(100), reference: rounds(1000, 1e5)}, spec.Pass},
		"one ruined reference window":  {comparison{student: rounds(10), reference: rounds(1000, 0)}, spec.Fail},
		"far slower on a busy machine": {comparison{student: rounds(10), reference: rounds(1000), disturbed: 5}, spec.Inconclusive},
		"nothing ran":                  {comparison{student: rounds(0), reference: rounds(0)}, spec.Inconclusive},
		"fast and wrong":               {comparison{student: rounds(1e4), reference: rounds(1000), wrong: true}, spec.Fail},
	} {
		got, message := c.verdict()
		assert.Equal(t, c.want, got, "%s: %s", name, message)
	}
}
