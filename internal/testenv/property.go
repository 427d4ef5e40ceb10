package testenv

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Properties are seeded, so that a failure repeats. The command line is parsed
// later, so -rapid.seed and -rapid.checks still apply.
func init() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// Property checks a property on values drawn from a fixed seed.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, property)
}
