package bench

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/bench/probe"
	"lockgrade/grader/explore/cost"
	"lockgrade/grader/spec"
)

var update = flag.Bool("update", false, "rewrite testdata/report.txt")

// madeUp returns a lock whose figures all follow from scale.
func madeUp(name string, kind spec.Kind, scale float64) lock {
	l := lock{name: name, kind: kind, group: "hw", baseline: strings.HasPrefix(name, "sync.")}
	l.Uncontended = []float64{10 * scale, 30 * scale, 11 * scale}
	l.Throughput = []probe.Level{{Goroutines: 1, Rates: []float64{2e7 / scale}}, {Goroutines: 4, Rates: []float64{3e5 / scale}}}
	for _, first := range []float64{1, 0.75, 0.5} {
		l.Contention = append(l.Contention, probe.Contention{
			Waits: [...]float64{40, 900 * scale, 999.9 * scale, 1e5 * scale, 2e7}, Shares: []float64{first, 1 - first}, Busy: 1.5,
		})
	}
	if kind == spec.KindPair {
		l.Throughput = l.Throughput[:1]
	}
	for _, hold := range probe.Holds {
		curve := probe.Curve{Hold: hold}
		for _, cores := range probe.Cores {
			if kind != spec.KindPair || cores == 2 {
				curve.Points = append(curve.Points, cost.Point{Cores: cores, Transfers: scale * float64(cores)})
			}
		}
		if !l.baseline {
			l.Curves = append(l.Curves, curve)
		}
	}
	return l
}

const markup = `</li><script>document.title="ran"</script>`

func sample() *report {
	r := &report{
		title: "The locks of hw in <b>ada</b>", machine: machine{"linux", "amd64", "go1.26.0", "Some CPU", 2}, busy: true,
		request: probe.Request{Window: 20 * time.Millisecond, Count: 3, Goroutines: []int{1, 4}},
		locks: []lock{
			madeUp("peterson", spec.KindPair, 1), madeUp("ticket", spec.KindTry, 2),
			{name: "mcs", Answer: probe.Answer{Problem: "it stopped with panic: \x1b[2J\n::error::##[x] " + markup}},
			madeUp("sync.RWMutex", spec.KindRW, 3),
		},
		strategies: []lock{madeUp("spin", spec.KindIndexed, 4)},
	}
	for p := range placements {
		r.sync = append(r.sync, [][]float64{{0.5 + float64(p)}, {5}, {50}, {1500}})
	}
	return r
}

func written(t *testing.T, r *report, format string) string {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, formats[format].write(r, &b))
	return b.String()
}

func golden(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(text)
}

func TestText(t *testing.T) {
	got := written(t, sample(), "text")
	if *update {
		require.NoError(t, os.WriteFile("testdata/report.txt", []byte(got), 0o644))
	}
	assert.Equal(t, golden(t, "report.txt"), got)
}

// These two files are frozen: lines may be added to the formats, and none may change.
func TestVersion1LinesStay(t *testing.T) {
	for format, name := range map[string]string{"csv": "v1.csv", "benchstat": "v1.benchstat.txt"} {
		assert.Subset(t, strings.Split(written(t, sample(), format), "\n"), strings.Split(golden(t, name), "\n"), format)
	}
}

func TestBenchstatComparesTwoRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("this test builds benchstat")
	}
	args := []string{"tool", "benchstat"}
	for _, scale := range []float64{1, 2} {
		r := sample()
		r.locks[1].Uncontended = nil
		for i := range 6 {
			r.locks[1].Uncontended = append(r.locks[1].Uncontended, scale*float64(100+i))
		}
		file := filepath.Join(t.TempDir(), fmt.Sprint(scale, ".txt"))
		require.NoError(t, os.WriteFile(file, []byte(written(t, r, "benchstat")), 0o644))
		args = append(args, file)
	}
	out, err := exec.Command("go", args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Regexp(t, `Locks/uncontended/lock=ticket/threads=1-2 +102\.50*n ± +\d+% +205\.0+n ± +\d+% +\+100\.00% \(p=0\.002 n=6\)`, string(out))
	for _, unit := range []string{"ops/s", "wait-sec", "fairness", "transfers/op"} {
		assert.Contains(t, string(out), unit)
	}
	assert.NotRegexp(t, `\.txt:\d+:`, string(out), "benchstat could not read a line")
}

func TestManyLocksArePlottedByAssignment(t *testing.T) {
	sizes := func(assignments ...int) (sizes []int) {
		var locks []lock
		for a, parts := range assignments {
			for range parts {
				locks = append(locks, lock{group: fmt.Sprint(a)})
			}
		}
		for _, set := range groups(append(locks, lock{baseline: true})) {
			sizes = append(sizes, len(set)-1)
		}
		return sizes
	}
	assert.Equal(t, []int{7}, sizes(3, 4))
	assert.Equal(t, []int{3, 5}, sizes(3, 5))
	assert.Equal(t, []int{7, 2}, sizes(9))
	assert.Equal(t, []int{0}, sizes())
}
