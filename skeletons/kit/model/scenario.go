package model

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A call is an operation, by its index in Spec.Ops, and its argument.
type call struct {
	op, arg int
	text    string
}

// A phase has the calls of each of its goroutines.
type phase [][]call

func (s subject) parse(scenario string, needsSteps bool) ([]phase, error) {
	mistake := func(format string, args ...any) error {
		return fmt.Errorf("model: in the scenario %q, %s", scenario, fmt.Sprintf(format, args...))
	}
	if s.create == nil {
		return nil, mistake("the Spec has no New")
	}
	var phases []phase
	for text := range strings.SplitSeq(scenario, ";") {
		var p phase
		for script := range strings.SplitSeq(text, "|") {
			var calls []call
			for word := range strings.FieldsSeq(script) {
				c, problem := s.parseCall(word, needsSteps)
				if problem != "" {
					return nil, mistake("%s %s", word, problem)
				}
				calls = append(calls, c)
			}
			if calls == nil {
				return nil, mistake("a goroutine makes no call")
			}
			p = append(p, calls)
		}
		phases = append(phases, p)
	}
	return phases, nil
}

func (s subject) parseCall(word string, needsStep bool) (c call, problem string) {
	name, rest, _ := strings.Cut(strings.TrimSuffix(word, "()"), "(")
	c = call{op: slices.IndexFunc(s.ops, func(op operation) bool { return op.name == name }), text: word}
	if c.op < 0 {
		return c, "is not one of the Spec's Ops"
	}
	digits, closed := strings.CutSuffix(rest, ")")
	arg, err := strconv.Atoi(digits)
	switch op := s.ops[c.op]; {
	case op.call == nil || needsStep && op.step == nil:
		return c, "needs a Call and a Step"
	case op.takesArg && (err != nil || !closed):
		return c, "needs a number, as in " + name + "(1)"
	case !op.takesArg && rest != "":
		return c, "has an argument, but its Op does not set TakesArg"
	}
	c.arg = arg
	return c, ""
}

// A Shape says what scenarios to generate. The cost of searching one grows
// steeply with Goroutines times Calls: six calls in all is a good size.
type Shape struct {
	// Scenarios is how many to generate. 0 means 10.
	Scenarios int
	// Goroutines run together and make Calls calls each. 0 means 2.
	Goroutines, Calls int
	// Before and After count the calls that one goroutine makes before and after those.
	Before, After int
	// Args, if not 0, draws arguments from 0 up to but not including it, as for the
	// keys of a set. Otherwise they count up from 1, so that each is distinct.
	Args int
	Seed uint64
}

// Generate returns distinct random scenarios, the same on every run. There are
// fewer than the shape asks for if it has few.
func (s Spec[O, S]) Generate(shape Shape) []string { return s.subject().generate(shape) }

func (s subject) generate(shape Shape) []string {
	const (
		defaultScenarios, defaultSize = 10, 2
		// drawsPerScenario bounds the search for one that is new.
		drawsPerScenario = 20
	)
	wanted := cmp.Or(shape.Scenarios, defaultScenarios)
	// PCG's own output, unlike that of rand.IntN, is fixed for all time.
	random := rand.NewPCG(shape.Seed, 0)
	draw := func(n int) int { return int(random.Uint64() % uint64(n)) }
	var scenarios []string
	for tries := 0; len(s.ops) > 0 && len(scenarios) < wanted && tries < wanted*drawsPerScenario; tries++ {
		count := 0
		script := func(calls int) string {
			words := make([]string, max(calls, 0))
			for i := range words {
				op := s.ops[draw(len(s.ops))]
				words[i] = op.name
				if op.takesArg {
					count++
					if shape.Args > 0 {
						count = draw(shape.Args)
					}
					words[i] += "(" + strconv.Itoa(count) + ")"
				}
			}
			return strings.Join(words, " ")
		}
		before := script(shape.Before)
		var together []string
		for range cmp.Or(shape.Goroutines, defaultSize) {
			together = append(together, script(cmp.Or(shape.Calls, defaultSize)))
		}
		phases := []string{before, strings.Join(together, " | "), script(shape.After)}
		text := strings.Join(slices.DeleteFunc(phases, func(p string) bool { return p == "" }), "; ")
		if !slices.Contains(scenarios, text) {
			scenarios = append(scenarios, text)
		}
	}
	return scenarios
}
