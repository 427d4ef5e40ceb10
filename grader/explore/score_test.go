package explore_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/result"
	"lockgrade/grader/score"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

// ticketLock takes the bodies of Lock and TryLock. Threads queue up, and then take a flag.
const ticketLock = `package ticket
import "sync/atomic"
type Mutex struct { next, serving atomic.Uint64; held atomic.Bool; tries int }
func New() *Mutex { return &Mutex{} }
func (m *Mutex) flag() { for m.held.Swap(true) {} }
func (m *Mutex) queue() { for t := m.next.Add(1) - 1; m.serving.Load() != t; {}; m.flag(); m.serving.Add(1) }
func (m *Mutex) try() bool {
	t := m.serving.Load()
	if !m.next.CompareAndSwap(t, t+1) { return false }
	defer m.serving.Add(1)
	return !m.held.Swap(true)
}
func (m *Mutex) Lock() { %s }
func (m *Mutex) TryLock() bool { %s }
func (m *Mutex) Unlock() { m.held.Store(false) }
`

// A variant is a lock's main methods and its optional one, each by name.
type variant struct{ part, main, optional string }

func (v variant) String() string { return v.part + "/" + v.main + "-" + v.optional }

func (v variant) source(t *testing.T) source.Files {
	bodies := map[string]string{
		"right":   "m.queue()",
		"unfair":  "m.flag()",
		"hangs":   "if m.held.Swap(true) { for {} }",
		"crashes": `if m.held.Swap(true) { panic("TODO") }`,
		"todo":    `panic("TODO")`,

		"tries":        "return m.try()",
		"takesnothing": "return !m.held.Load()",
		"blocks":       "m.queue(); return true",
		"barges":       "return !m.held.Swap(true)",
		"races":        "m.tries++; return m.try()",
		"zero":         "return 0",
		"spins":        "for {}",
	}
	text := fmt.Sprintf(ticketLock, bodies[v.main], bodies[v.optional])
	if v.part == "timedrw" {
		parts, _ := theCourse()
		text = string(parts[v.part].Reference[mainFile(v.part)])
		if v.main == "unfair" {
			all, err := samples()
			require.NoError(t, err)
			text = string(all["timedrw/prefers-readers"][mainFile(v.part)])
		}
		waiters := regexp.MustCompile(`(func \(\w+ \*?\w+\)) Waiters\(\)`)
		require.Regexp(t, waiters, text)
		text = waiters.ReplaceAllString(text, "$1 Waiters() int { "+bodies[v.optional]+" }\n$1 unused()")
	}
	return source.Files{mainFile(v.part): []byte(text)}
}

func TestTheOrderOfScores(t *testing.T) {
	variants := []variant{{"ticket", "right", "tries"}, {"ticket", "unfair", "tries"}, {"ticket", "hangs", "tries"}, {"ticket", "crashes", "tries"},
		{"ticket", "todo", "todo"}, {"ticket", "right", "todo"}, {"ticket", "unfair", "todo"}, {"timedrw", "right", "todo"}, {"timedrw", "unfair", "todo"}}
	wrong := []variant{{"ticket", "right", "takesnothing"}, {"ticket", "right", "blocks"}, {"ticket", "right", "barges"}, {"ticket", "right", "races"},
		{"ticket", "unfair", "takesnothing"}, {"timedrw", "right", "zero"}, {"timedrw", "unfair", "zero"}, {"timedrw", "unfair", "spins"}}
	parts, kit := theCourse()
	b := batch.New(kit)
	for _, v := range append(variants, wrong...) {
		require.NoError(t, b.Add(v.String(), parts[v.part].Part, v.source(t)))
	}
	require.NoError(t, b.Build(filepath.Join(scratch, "scores")))

	graded := map[variant]result.Part{}
	for _, v := range append(variants, wrong...) {
		p := parts[v.part]
		findings := run(t, b, driver.Request{Program: v.String(), Plan: scenarios.Hidden(p.Part)}).Findings
		for _, check := range score.Checks(p) {
			findings = append(findings, spec.Finding{Check: check, Status: spec.Pass})
		}
		graded[v] = score.Part(p, findings)
		for _, f := range failures(findings) {
			if f.Replay != "" {
				replayed := run(t, b, driver.Request{Program: v.String(), Token: f.Replay}).Findings[0]
				assert.Equal(t, f.Message, replayed.Message, "%s replays", v)
			}
		}
	}
	with := func(v variant, status spec.Status) string {
		var names []string
		for _, c := range graded[v].Checks {
			if c.Status == status {
				names = append(names, string(c.Check))
			}
		}
		return strings.Join(names, " ")
	}
	ticket := func(main, optional string) variant { return variant{"ticket", main, optional} }

	t.Run("a crash under plain contention scores 0, as a hang does", func(t *testing.T) {
		assert.Equal(t, parts["ticket"].MaxScore(), graded[ticket("right", "tries")].Score)
		assert.Zero(t, graded[ticket("crashes", "tries")].Score)
		assert.Zero(t, graded[ticket("hangs", "tries")].Score)
	})
	t.Run("a wrong optional method costs what a missing one does", func(t *testing.T) {
		for _, v := range wrong {
			missing := graded[variant{v.part, v.main, "todo"}]
			assert.Equal(t, missing.Score, graded[v].Score, "%s fails %s", v, with(v, spec.Fail))
			assert.Positive(t, missing.Score, v)
			assert.Contains(t, with(v, spec.Fail), "contract", v)
		}
		assert.Equal(t, "contract", with(ticket("right", "todo"), spec.Fail))
		assert.Equal(t, "fairness contract", with(ticket("right", "barges"), spec.Fail))
	})
	t.Run("a fault in one check hides no other", func(t *testing.T) {
		assert.Equal(t, "fairness", with(ticket("unfair", "tries"), spec.Fail))
		for _, part := range []string{"ticket", "timedrw"} {
			both := variant{part, "unfair", "todo"}
			assert.Equal(t, "fairness contract", with(both, spec.Fail), both)
			assert.Equal(t, graded[variant{part, "right", "todo"}].Score-parts[part].Points[spec.CheckFairness], graded[both].Score, both)
		}
	})
	t.Run("a check that was never reached does not pass", func(t *testing.T) {
		assert.Equal(t, "exclusion fairness race", with(ticket("todo", "todo"), spec.Skip))
		assert.Equal(t, "exclusion fairness race", with(ticket("crashes", "tries"), spec.Skip))
		assert.NotContains(t, with(ticket("hangs", "tries"), spec.Pass), "contract")
	})
}
