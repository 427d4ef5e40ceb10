package explore_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

var programs = flag.Int("programs", 20, "how many programs to generate for TestFoldingLosesNoOutcome")

// statements each read or change r, a thread's local, with so many steps.
var statements = []struct {
	text  string
	steps int
}{
	{"r += s.X.Load()", 1},
	{"s.X.Store(r + 1)", 1},
	{"r = s.X.Swap(2)", 1},
	{"r ^= s.X.Add(1)", 1},
	{"if s.X.CompareAndSwap(r, 3) { r++ }", 1},
	{"if s.X.Load() > 0 { s.Y.Store(r) }", 2},
	{"for range 2 { r = 2*r + s.X.Load() }", 2},
	{"for i := int32(0); i < 2 && s.X.Load() == 0; i++ { r += i + 1 }", 2},
	{"{ n := 0; for n < 2 && !s.X.CompareAndSwap(1, 2) { n++ }; r += int32(n) }", 2},
	{"{ f := func() { r += s.X.Load() }; for range 2 { f() } }", 2},
	{"s.mu.Lock(); s.list = append(s.list, r+1); r += s.list[0]; s.mu.Unlock()", 1},
	{"if old := s.p.Swap(new(r + 1)); old != nil { r += *old }", 1},
	{"select { case s.ch <- r + 1: default: r++ }", 1},
	{"select { case r = <-s.ch: default: }", 1},
}

// mostOutcomes bounds a generated program's outcome, which is a number from 1.
const mostOutcomes = 997

// generate returns a program that ends on every path, so that all can be followed.
func generate(seed int) litmus {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	l := litmus{
		state: "x, y, done atomic.Int32; mu sync.Mutex; list []int32; p atomic.Pointer[int32]; ch chan int32; r [3]int32; target int",
		setUp: "s.ch = make(chan int32, 1)", outcome: fmt.Sprintf("1 + (s.r[0] + 7*s.r[1] + 53*s.r[2] + 211*s.x.Load() + 401*s.y.Load()) %% %d", mostOutcomes),
	}
	threads := 2 + seed%2
	for id := range threads {
		body := []string{"var r int32"}
		for steps := 0; steps < 11-3*threads; {
			s := statements[random.IntN(len(statements))]
			body = append(body, strings.NewReplacer("s.X", []string{"s.x", "s.x", "s.y"}[random.IntN(3)], "s.Y", "s.y").Replace(s.text))
			steps += s.steps
		}
		l.threads = append(l.threads, strings.Join(append(body, fmt.Sprintf("s.r[%d] = r", id)), "; "))
	}
	return l
}

// asTrap is an API under which a program panics if it ends with the outcome that
// New was given.
const asTrap = `func New(threads, target int) *State { s := start(); s.target = target; s.done.Store(int32(threads)); return s }
func (s *State) Lock(int) {}
func (s *State) Unlock(id int) { if s.run(id); s.done.Add(-1) == 0 && s.outcome() == fmt.Sprint(s.target) { panic("reached") } }`

// The hash must not merge states that have different futures, and the
// explorer's search must get to every state.
func TestFoldingLosesNoOutcome(t *testing.T) {
	t.Parallel()
	b := batch.New(nil)
	for seed := range *programs {
		require.NoError(t, b.Add(fmt.Sprint("plain", seed), barrierPart, generate(seed).source(asBarrier)))
		require.NoError(t, b.Add(fmt.Sprint("trap", seed), spec.Part{Name: "litmus", Kind: spec.KindNUMA}, generate(seed).source(asTrap)))
	}
	require.NoError(t, b.Build(t.TempDir()))
	total := 0
	for seed := range *programs {
		l := generate(seed)
		text := strings.Join(l.threads, "\n")
		all := outcomes(t, b, fmt.Sprint("plain", seed), l, false)
		assert.Equal(t, all, outcomes(t, b, fmt.Sprint("plain", seed), l, true), text)
		total += len(all)

		unreachable := 1
		for slices.Contains(all, strconv.Itoa(unreachable)) {
			unreachable++
		}
		for _, outcome := range append(all, strconv.Itoa(unreachable)) {
			target, err := strconv.Atoi(outcome)
			require.NoError(t, err, text)
			findings := run(t, b, driver.Request{Program: fmt.Sprint("trap", seed), Plan: []explore.Scenario{
				{Scripts: slices.Repeat([]string{"unlock"}, len(l.threads)), Size: spec.Size{PerNode: target}, Budget: 1_000_000},
			}}).Findings
			assert.Equal(t, target != unreachable, len(failures(findings)) > 0, "outcome %d of\n%s", target, text)
			assert.True(t, findings[0].Coverage[0].Complete, text)
		}
	}
	assert.Greater(t, total, 2**programs, "the programs have several outcomes each")
}
