package testenv

// BuildFlags are for a test's own go build. They compile the standard library as
// grade does, so that Go's build cache needs no further copy of it.
var BuildFlags = []string{"-trimpath", "-gcflags=all=-dwarf=false", "-ldflags=-w", "-buildvcs=false"}
