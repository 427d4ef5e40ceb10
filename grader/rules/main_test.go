package rules_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/course"
	"lockgrade/grader/source"
)

// courseParts has the course's parts by name, and then its kit.
var courseParts = sync.OnceValues(func() (map[string]course.Part, source.Files) {
	c, err := course.Load("")
	if err != nil {
		panic(err)
	}
	parts, kit := map[string]course.Part{}, source.Files{}
	for _, name := range c.Names() {
		a, err := c.Assignment(name)
		if err != nil {
			panic(err)
		}
		for _, part := range a.Parts {
			parts[part.Name] = part
		}
		kit = a.Kit
	}
	return parts, kit
})

func load(t *testing.T, files source.Files, part string) *source.Program {
	t.Helper()
	_, kit := courseParts()
	program, faults, err := source.Load(files, kit, part, source.StdImporter())
	require.NoError(t, err)
	require.Empty(t, faults)
	return program
}

// loadText loads a package p whose second line starts code, beside a helper h.
func loadText(t *testing.T, code, helper string) *source.Program {
	t.Helper()
	return load(t, source.Files{"p/p.go": []byte("package p\n" + code), "h/h.go": []byte("package h\n" + helper)}, "p")
}
