package explore_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore"
	"lockgrade/internal/batch/driver"
	"lockgrade/internal/testenv"
)

var spinsStates = regexp.MustCompile(`(\d+) states, stored`)

// BenchmarkBesideSPIN searches four threads that each enter once: in a reference,
// and with SPIN in a model of it that takes the same steps. Neither time includes
// compiling. SPIN checks exclusion alone here, and the explorer every check.
func BenchmarkBesideSPIN(b *testing.B) {
	for _, part := range []string{"filter", "ticket", "anderson", "clh", "mcs"} {
		b.Run(part+"/explorer", func(b *testing.B) {
			library := theLibrary(b)
			for b.Loop() {
				response := run(b, library.Batch, driver.Request{Program: part + "/reference", Plan: []explore.Scenario{fourThreads()}})
				require.Empty(b, failures(response.Findings))
				covered := response.Findings[0].Coverage[0]
				require.True(b, covered.Complete)
				b.ReportMetric(float64(covered.States), "states")
			}
		})
		b.Run(part+"/spin", func(b *testing.B) {
			spin, dir := testenv.NeedProgram(b, "spin"), b.TempDir()
			model, err := os.ReadFile("testdata/locks.pml")
			require.NoError(b, err)
			require.NoError(b, os.WriteFile(filepath.Join(dir, "locks.pml"), model, 0o600))
			execute := func(program string, args ...string) string {
				cmd := exec.Command(program, args...)
				cmd.Dir = dir
				out, err := cmd.CombinedOutput()
				require.NoError(b, err, "%s", out)
				return string(out)
			}
			began := time.Now()
			execute(spin, "-D"+part, "-a", "locks.pml")
			execute("cc", "-O2", "-DSAFETY", "-o", "pan", "pan.c")
			compiling := time.Since(began)
			for b.Loop() {
				out := execute("./pan", "-m100000", "-w20")
				require.Contains(b, out, "errors: 0")
				states, err := strconv.ParseFloat(spinsStates.FindStringSubmatch(out)[1], 64)
				require.NoError(b, err)
				b.ReportMetric(states, "states")
				b.ReportMetric(compiling.Seconds(), "compile-s")
			}
		})
	}
}
