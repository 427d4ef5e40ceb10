package bench

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"io"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
)

func runWith(ctx context.Context, job Job, args string) (string, error) {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	o := Flags(flags)
	if err := flags.Parse(strings.Fields(args)); err != nil {
		return "", err
	}
	var stdout bytes.Buffer
	job.Stdout, job.Stderr = &stdout, io.Discard
	err := Run(ctx, o, job)
	return stdout.String(), err
}

func TestBadFlags(t *testing.T) {
	for args, want := range map[string]string{
		"--format pdf":          `no format "pdf"; choose from benchstat, csv, html, text`,
		"--section locks,speed": `no section "speed"`,
		"--section waiting":     "only the staff's grade bench has them",
		"--goroutines 1,,2":     `"" is not a number from 1 to 4096`,
		"--goroutines 0":        `"0" is not a number`,
		"--time 0s":             "--time must be from",
		"--count 0":             "--count must be from",
		"--contenders 1":        "--contenders must be from",
		"--out bench.go/x":      "--out: ",
	} {
		_, err := runWith(t.Context(), Job{}, args)
		assert.ErrorContains(t, err, want, args)
	}
}

func TestDefaultGoroutinesGoPastTheCores(t *testing.T) {
	counts := Flags(flag.NewFlagSet("", flag.ContinueOnError)).probeRequest().Goroutines
	assert.IsIncreasing(t, counts)
	assert.Subset(t, counts, []int{1, 2, processors()})
	assert.Greater(t, counts[len(counts)-1], 2*processors())
}

func TestAPartThatFailsCostsOnlyItself(t *testing.T) {
	subject := func(name, stdout string, err error) Subject {
		return Subject{Part: spec.Part{Name: name}, Run: func(context.Context, string) ([]byte, error) { return []byte(stdout), err }}
	}
	job := Job{Subjects: []Subject{subject("refused", "", errors.New("it uses os")), subject("exits", "PASS\n", nil)}}
	text, err := runWith(t.Context(), job, "--section locks,sync --time 1ms --count 1 --goroutines 2")
	require.ErrorIs(t, err, ErrIncomplete)
	assert.Contains(t, text, "\nrefused was not measured: it uses os\nexits was not measured: it ended before it had been measured\n")
	assert.Regexp(t, `\n  sync\.Mutex +[\d.]+ .s +[\d.]+[kMG]?\n`, text)
	assert.Regexp(t, `\n  two, same cache line( +[\d.]+ .s){4}\n`, text)
}

func TestAnInterruptWritesNoReport(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	job := Job{Strategies: []Strategy{{"interrupted", func(spec.Size) spec.Lock {
		cancel()
		<-t.Context().Done()
		panic("the test is over")
	}}}}
	text, err := runWith(ctx, job, "--section waiting")
	assert.ErrorIs(t, err, context.Canceled)
	assert.Empty(t, text)
}

func TestPlacementsAreOnTheLinesThatTheyName(t *testing.T) {
	cells := alignedCells()
	line := func(i int) uintptr { return uintptr(unsafe.Pointer(&cells[i].mu)) / 64 }
	same, different := placements[2].cells, placements[3].cells
	assert.Equal(t, line(same[0]), line(same[1]))
	assert.Greater(t, line(different[1]), line(different[0])+1)
}
