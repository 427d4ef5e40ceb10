package judge

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"lockgrade/grader/build"
	"lockgrade/grader/explore/rewrite"
	"lockgrade/grader/source"
)

// isRejection reports whether a build failed because of its source.
func isRejection(err error) bool {
	_, is := errors.AsType[*build.Rejection](err)
	return is
}

func copyDoesNotCompile(err error) string {
	return fmt.Sprintf("the grader's copy for the explorer does not compile (%s)", excerpt(err.Error()))
}

// compileCopy compiles a copy for the explorer, whose last package imports the rest.
func (s *submission) compileCopy(ctx context.Context, packages []rewrite.Package) error {
	plain := s.sets[build.Plain]
	for _, pkg := range packages {
		plain.Add(pkg.ImportPath, pkg.Files, "-l") // inlining the machine costs more than it saves
	}
	return plain.Compile(ctx, packages[len(packages)-1].ImportPath)
}

// compileLock compiles the explorer's copy of a lock, and the lock itself unless
// that will be inlined.
func (s *submission) compileLock(ctx context.Context, e *entry) error {
	for _, set := range s.sets {
		addStudents(set, e.files)
	}
	plain, original := s.sets[build.Plain], source.ImportPath(e.Name)
	if e.report.Inlined == nil {
		if err := plain.Compile(ctx, original); err != nil {
			return e.blame(err)
		}
	}
	if e.copyPath() == "" {
		return nil
	}
	err := s.compileCopy(ctx, e.report.Copy.Packages)
	if !isRejection(err) {
		return err
	}
	// If the original compiles, then whatever the copy's trouble is, it is ours.
	e.unexplored = copyDoesNotCompile(err)
	return e.blame(plain.Compile(ctx, original))
}

// copyPath returns the package that exports the explorer's copy, or "".
func (e *entry) copyPath() string {
	if packages := e.report.Copy.Packages; len(packages) > 0 && e.unexplored == "" {
		return packages[len(packages)-1].ImportPath
	}
	return ""
}

// planPrograms gives each entry its programs. Linking is the slowest step of a
// build, so parts share them, apart from those that could disturb the others.
// The race programs are linked meanwhile; the result waits for that to end.
func (s *submission) planPrograms(ctx context.Context, entries []*entry) (wait func()) {
	groups := [][]*entry{nil}
	for _, e := range entries {
		if e.report.RunsAtStart {
			groups = append(groups, []*entry{e})
		} else {
			groups[0] = append(groups[0], e)
		}
	}
	var linking sync.WaitGroup
	for _, group := range groups {
		locks, tested := where(group, (*entry).isLock), where(group, (*entry).hasTestsCopy)
		undecided := where(locks, func(e *entry) bool { return !e.decided })
		for i, program := range s.share(ctx, build.Plain, tested, exploredMain) {
			tested[i].tests = program
		}
		for i, program := range s.share(ctx, build.Plain, locks, plainMain) {
			locks[i].plain = program
		}
		for i, program := range s.share(ctx, build.Race, undecided, racedMain) {
			undecided[i].race = program
		}
		if len(undecided) > 0 {
			linking.Go(func() { _, _ = undecided[0].race() }) // whoever needs the program gets the error
		}
	}
	return linking.Wait
}

// share returns, for each of a group, a function that links their one program.
// If that is refused, each is built alone, and as it was written, to find whose
// fault it is.
func (s *submission) share(ctx context.Context, mode build.Mode, group []*entry, main func(*mainFile, []*entry) []byte) []func() (string, error) {
	m := mainFile{inlined: source.Files{}}
	text := main(&m, group)
	m.inlined["main.go"] = text
	var flags []string
	if mode == build.Race || len(m.inlined) == 1 {
		flags = []string{"-l"} // no lock in the package is timed, and inlining calls is slow
	}
	shared := sync.OnceValues(func() (string, error) { return s.sets[mode].LinkFiles(ctx, m.inlined, flags...) })
	programs := make([]func() (string, error), len(group))
	for i := range group {
		alone := main(new(mainFile), group[i:i+1])
		programs[i] = sync.OnceValues(func() (string, error) {
			program, err := shared()
			if isRejection(err) {
				return s.sets[mode].Link(ctx, alone)
			}
			return program, err
		})
	}
	return programs
}
