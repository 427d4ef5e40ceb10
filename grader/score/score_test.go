package score_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/score"
	"lockgrade/grader/spec"
	"lockgrade/internal/testenv"
)

var ticket = course.Part{
	Part:     spec.Part{Name: "ticket", Kind: spec.KindTry, Order: spec.OrderFIFO, Cost: spec.CostQuietWaiters},
	Required: []spec.Check{spec.CheckExclusion, spec.CheckProgress},
	Points: map[spec.Check]float64{
		spec.CheckExclusion: 1, spec.CheckProgress: 2, spec.CheckFairness: 4, spec.CheckContract: 8,
		spec.CheckRace: 16, spec.CheckCost: 32, spec.CheckThroughput: 64,
	},
}

// allBut passes every check but one, which has the status, or no finding for "".
func allBut(p course.Part, odd spec.Check, status spec.Status) []spec.Finding {
	var findings []spec.Finding
	for _, check := range score.Checks(p) {
		if check != odd {
			findings = append(findings, spec.Finding{Check: check, Status: spec.Pass})
		} else if status != "" {
			findings = append(findings, spec.Finding{Check: check, Status: status})
		}
	}
	return findings
}

func TestWhatEachFailureCosts(t *testing.T) {
	for check, left := range map[spec.Check]float64{
		spec.CheckBuild: 0, spec.CheckRules: 0, spec.CheckExclusion: 0, spec.CheckProgress: 0,
		spec.CheckFairness: 27, spec.CheckContract: 23, spec.CheckRace: 15, spec.CheckCost: 95, spec.CheckThroughput: 63,
	} {
		for _, status := range []spec.Status{spec.Fail, spec.Skip, "", "unheard of"} {
			assert.Equal(t, left, score.Part(ticket, allBut(ticket, check, status)).Score, "%s: %q", check, status)
		}
		assert.Equal(t, 127.0, score.Part(ticket, allBut(ticket, check, spec.Inconclusive)).Score, check)
	}
}

func TestHiddenTestsEarnTheirOwnPoints(t *testing.T) {
	p := course.Part{Part: spec.Part{Kind: spec.KindTests}, Points: map[spec.Check]float64{"TestA": 0.1, "TestB": 0.2, "TestC": 5}}
	part := score.Part(p, allBut(p, "TestC", spec.Fail))
	assert.Equal(t, 0.3, part.Score)
	total, most := score.Total([]result.Part{part, part, part})
	assert.Equal(t, []float64{0.9, 15.9}, []float64{total, most})

	p.Required = []spec.Check{"TestC"}
	assert.Zero(t, score.Part(p, allBut(p, "TestC", spec.Fail)).Score)
}

func anyPart(t *rapid.T) course.Part {
	p := course.Part{Points: map[spec.Check]float64{}, Part: spec.Part{
		Kind:  rapid.SampledFrom([]spec.Kind{spec.KindTry, spec.KindRW, spec.KindBarrier, spec.KindTests}).Draw(t, "kind"),
		Order: rapid.SampledFrom([]spec.Order{"", spec.OrderFIFO}).Draw(t, "order"),
		Cost:  rapid.SampledFrom([]spec.CostShape{"", spec.CostParks}).Draw(t, "cost"),
	}}
	if p.Kind == spec.KindTests {
		p.Points = map[spec.Check]float64{"TestA": 0, "TestB": 0, "TestC": 0}
	} else if rapid.Bool().Draw(t, "timed") {
		p.Points[spec.CheckThroughput] = 0
	}
	for _, check := range score.Checks(p)[2:] {
		p.Points[check] = float64(rapid.IntRange(0, 2000).Draw(t, "hundredths")) / 100
		if check != spec.CheckThroughput && rapid.IntRange(0, 3).Draw(t, "required") == 0 {
			p.Required = append(p.Required, check)
		}
	}
	return p
}

// anyFindings mostly pass, so that scores are not nearly all 0.
func anyFindings(t *rapid.T, p course.Part) []spec.Finding {
	findings := allBut(p, rapid.SampledFrom(append(score.Checks(p), "none", "none")).Draw(t, "unreported"), "")
	for range rapid.IntRange(0, 3).Draw(t, "further") {
		findings = append(findings, spec.Finding{
			Check:  rapid.SampledFrom(append(score.Checks(p), "stray")).Draw(t, "check"),
			Status: rapid.SampledFrom([]spec.Status{spec.Pass, spec.Inconclusive, spec.Skip, spec.Fail}).Draw(t, "status"),
		})
	}
	return findings
}

func TestProperties(t *testing.T) {
	for name, property := range map[string]func(*rapid.T, course.Part, []spec.Finding, result.Part){
		"the checks add up to a score in range": func(t *rapid.T, p course.Part, _ []spec.Finding, part result.Part) {
			sum := 0.0
			for _, c := range part.Checks {
				require.Contains(t, []float64{0, p.Points[c.Check]}, c.Score)
				sum += c.Score
			}
			require.InDelta(t, sum, part.Score, 1e-9)
			require.InDelta(t, p.MaxScore(), part.MaxScore, 1e-9)
			require.LessOrEqual(t, part.Score, part.MaxScore)
		},
		"the order of findings does not matter": func(t *rapid.T, p course.Part, findings []spec.Finding, part result.Part) {
			require.Equal(t, part, score.Part(p, rapid.Permutation(findings).Draw(t, "order")))
		},
		"one more failure never helps, and earns nothing": func(t *rapid.T, p course.Part, findings []spec.Finding, part result.Part) {
			check := rapid.SampledFrom(score.Checks(p)).Draw(t, "failed")
			worse := score.Part(p, append(findings, spec.Finding{Check: check, Status: spec.Fail}))
			require.LessOrEqual(t, worse.Score, part.Score)
			require.LessOrEqual(t, worse.Score, part.MaxScore-p.Points[check]+1e-9)
			if check == spec.CheckBuild || check == spec.CheckRules || slices.Contains(p.Required, check) {
				require.Zero(t, worse.Score)
			}
		},
		"inconclusive scores as a pass does": func(t *rapid.T, p course.Part, findings []spec.Finding, part result.Part) {
			for i, f := range findings {
				if f.Status == spec.Pass {
					findings[i].Status = spec.Inconclusive
				}
			}
			require.Equal(t, part.Score, score.Part(p, findings).Score)
		},
		"only a correct lock earns for efficiency": func(t *rapid.T, p course.Part, findings []spec.Finding, part result.Part) {
			wrong := slices.ContainsFunc(findings, func(f spec.Finding) bool {
				return f.Status == spec.Fail && slices.Contains(p.Correctness(), f.Check)
			})
			for _, c := range part.Checks {
				if wrong && (c.Check == spec.CheckCost || c.Check == spec.CheckThroughput) {
					require.Zero(t, c.Score)
				}
			}
		},
		"all passes earn everything, and silence nothing": func(t *rapid.T, p course.Part, _ []spec.Finding, part result.Part) {
			require.Equal(t, part.MaxScore, score.Part(p, allBut(p, "", "")).Score)
			require.Zero(t, score.Part(p, nil).Score)
		},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Property(t, func(t *rapid.T) {
				p := anyPart(t)
				findings := anyFindings(t, p)
				property(t, p, findings, score.Part(p, findings))
			})
		})
	}
}
