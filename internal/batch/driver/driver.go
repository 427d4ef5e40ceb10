// Package driver is the main function of the binaries that package batch builds.
package driver

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime/pprof"
	"time"

	"lockgrade/grader/explore"
	"lockgrade/grader/explore/cost"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
	"lockgrade/internal/algorithm"
)

// A Request names a program and what to do with it. Each field that is set asks
// for one thing.
type Request struct {
	Program string
	Part    spec.Part

	Plan  []explore.Scenario
	Token string
	Cost  bool
	// Algorithm asks whether the program has a trait, which need not be its part's.
	Algorithm spec.Algorithm
	// Cores and Hold ask for a curve.
	Cores []int
	Hold  time.Duration
	// Outcomes asks for what a litmus test can return; see outcomes.
	Outcomes *Litmus
	// Profile is a file for a CPU profile.
	Profile string
}

// A Response has the results of a Request.
type Response struct {
	Findings []spec.Finding
	Curve    []cost.Point
	Outcomes []string
	// Took is the process's processor time.
	Took  time.Duration
	Error string
}

// Main serves one request from standard input.
func Main(programs map[string]func() sim.Program) {
	var request Request
	err := json.NewDecoder(os.Stdin).Decode(&request)
	if err == nil && request.Profile != "" {
		var profile *os.File
		if profile, err = os.Create(request.Profile); err == nil {
			err = pprof.StartCPUProfile(profile)
			defer pprof.StopCPUProfile()
		}
	}
	var response Response
	if err == nil {
		err = serve(programs[request.Program](), request, &response)
	}
	if err != nil {
		response.Error = err.Error()
	}
	if err := json.NewEncoder(os.Stdout).Encode(response); err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
}

func serve(p sim.Program, request Request, response *Response) (err error) {
	if request.Plan != nil {
		response.Findings = explore.Check(p, request.Part, request.Plan)
	}
	if request.Algorithm != "" {
		part := request.Part
		part.Algorithm = request.Algorithm
		response.Findings = append(response.Findings, algorithm.Check(p, part))
	}
	if request.Cost {
		response.Findings = append(response.Findings, cost.Check(p, request.Part))
	}
	switch {
	case request.Token != "":
		response.Findings = make([]spec.Finding, 1)
		response.Findings[0], err = explore.Replay(p, request.Part, request.Token)
	case request.Cores != nil:
		response.Curve, err = cost.Curve(p, request.Part, request.Cores, request.Hold)
	case request.Outcomes != nil:
		response.Outcomes, err = outcomes(p, *request.Outcomes)
	}
	return err
}
