// Command runner puts one lock through the suite and prints the findings. The
// tests build it in a module of its own, with a file that fills in locks.
package main

import (
	"encoding/json"
	"os"

	"lockgrade/grader/spec"
	"lockgrade/grader/suite"
)

// locks is by PART/CASE, where one case of each part is "reference".
var locks = map[string]spec.Factory{}

func main() {
	mode, name := os.Args[1], os.Args[2]
	var part spec.Part
	if err := json.Unmarshal([]byte(os.Args[3]), &part); err != nil {
		panic(err)
	}
	reference, factory := locks[part.Name+"/reference"], locks[name]
	if alter := alterations[name]; alter != nil {
		factory = func(size spec.Size) spec.Lock {
			l := reference(size)
			alter(&l, size)
			return l
		}
	}
	var findings []spec.Finding
	if mode == "throughput" {
		findings = append(findings, suite.Throughput(part, factory, reference))
	} else {
		findings = suite.Check(part, factory, suite.Options{Thorough: mode == "thorough"})
	}
	if err := json.NewEncoder(os.Stdout).Encode(findings); err != nil {
		panic(err)
	}
}
