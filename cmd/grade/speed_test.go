//go:build linux

package main

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
)

// These benchmarks give the figures in docs/speed.md. Each times a built grade
// on correct submissions that are all distinct, after the checks are compiled:
//
//	go test ./cmd/grade -run '^$' -bench Speed -benchtime 1x -timeout 1h
var (
	classSize = flag.Int("students", 12, "the size of the benchmarks' class")
	scaleFrom = flag.Int("scale", 30, "BenchmarkSpeedScale grades this many students, and ten times as many")
)

func benchmarkClass(b *testing.B) *testClass {
	c := newTestClass(b, filepath.Join(b.TempDir(), "grade"), "hw2-spin")
	c.succeed(exec.Command("go", "build", "-o", c.program, "."))
	c.measure(1)
	return c
}

// A measurement is of one grade run.
type measurement struct {
	roster, out string
	perStudent  time.Duration
	// peakMB is grade's own resident memory, without its children's.
	peakMB float64
}

// measure grades a new class of n, all of whom must get full marks.
func (c *testClass) measure(n int) measurement {
	m := measurement{out: c.TempDir()}
	m.roster, _ = c.enrol(n, len(c.assignment.Parts))
	cmd := c.run(m.roster, m.out)
	var log bytes.Buffer
	cmd.Stderr = &log
	start := time.Now()
	require.NoError(c, cmd.Start())
	exited := make(chan error)
	go func() { exited <- cmd.Wait() }()
	for m.perStudent == 0 {
		select {
		case err := <-exited:
			m.perStudent = time.Since(start) / time.Duration(n)
			require.NoError(c, err, &log)
		case <-time.After(20 * time.Millisecond):
			m.peakMB = max(m.peakMB, peakMB(cmd.Process.Pid))
		}
	}
	results, err := result.ReadAll(m.out)
	require.NoError(c, err)
	require.Len(c, results, n)
	for _, r := range results {
		require.Equal(c, r.MaxScore, *r.Score, "%+v", r)
	}
	return m
}

// peakMB is 0 for a process that has ended.
func peakMB(pid int) (kB float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, after, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(after, &kB)
	return kB / 1024
}

// reportMetrics replaces ns/op, which would include making the repos.
func reportMetrics(b *testing.B, metrics map[string]float64) {
	b.ReportMetric(0, "ns/op")
	for unit, value := range metrics {
		b.ReportMetric(value, unit)
	}
}

// BenchmarkSpeedAgainstScript compares grade run with what a TA would write:
// for each student a clone, a stress test under -race, and a benchmark of each lock.
func BenchmarkSpeedAgainstScript(b *testing.B) {
	c := benchmarkClass(b)
	test, err := os.ReadFile(filepath.Join("testdata", "ta_test.go.txt"))
	require.NoError(b, err)
	script := func(n int) time.Duration {
		_, repos := c.enrol(n, len(c.assignment.Parts))
		start := time.Now()
		for _, repo := range repos {
			clone := b.TempDir()
			c.succeed(exec.Command("git", "clone", "--quiet", repo, clone))
			require.NoError(b, source.Files{"ta/ta_test.go": test}.Write(clone))
			c.succeed(exec.Command("go", "test", "-C", clone, "-race", "-count=1", "./ta"))
			c.succeed(exec.Command("go", "test", "-C", clone, "-run=^$", "-bench=.", "./ta"))
		}
		return time.Since(start) / time.Duration(n)
	}
	script(1) // which warms Go's build cache
	for b.Loop() {
		// The script takes students in turn, so a few show its pace.
		ours, theirs := c.measure(*classSize).perStudent.Seconds(), script(min(*classSize, 4)).Seconds()
		reportMetrics(b, map[string]float64{"s/student": ours, "script-s/student": theirs, "times-as-fast": theirs / ours})
	}
}

func BenchmarkSpeedRegrade(b *testing.B) {
	c := benchmarkClass(b)
	for b.Loop() {
		m := c.measure(*classSize)
		start := time.Now()
		c.succeed(c.run(m.roster, m.out))
		first, again := m.perStudent.Seconds()*float64(*classSize), time.Since(start).Seconds()
		reportMetrics(b, map[string]float64{"first-s": first, "regrade-s": again, "times-as-fast": first / again})
	}
}

func BenchmarkSpeedCheckOnePart(b *testing.B) {
	c := benchmarkClass(b)
	eachAssignment(b, c, func(b *testing.B) {
		for b.Loop() {
			_, repos := c.enrol(1, len(c.assignment.Parts))
			seconds := map[string]float64{}
			for _, part := range c.assignment.Parts {
				start := time.Now()
				c.succeed(c.command("check", c.assignment.Name, repos[0], "--part", part.Name))
				seconds[part.Name+"-s"] = time.Since(start).Seconds()
			}
			reportMetrics(b, seconds)
		}
	})
}

func BenchmarkSpeedAssignments(b *testing.B) {
	c := benchmarkClass(b)
	spin := c.measure(*classSize).perStudent.Seconds()
	eachAssignment(b, c, func(b *testing.B) {
		for b.Loop() {
			seconds := c.measure(*classSize).perStudent.Seconds()
			reportMetrics(b, map[string]float64{"s/student": seconds, "times-hw2": seconds / spin})
		}
	})
}

func eachAssignment(b *testing.B, c *testClass, benchmark func(*testing.B)) {
	all, err := course.Load("")
	require.NoError(b, err)
	for _, name := range all.Names() {
		b.Run(name, func(b *testing.B) {
			c.TB = b
			c.turnTo(name)
			c.measure(1)
			benchmark(b)
		})
	}
}

func BenchmarkSpeedScale(b *testing.B) {
	for _, n := range []int{*scaleFrom, 10 * *scaleFrom} {
		b.Run(fmt.Sprint("students=", n), func(b *testing.B) {
			c := benchmarkClass(b)
			for b.Loop() {
				m := c.measure(n)
				reportMetrics(b, map[string]float64{
					"s/student": m.perStudent.Seconds(), "peak-MB": m.peakMB, "cache-MB": folderMB(b, c.path("cache")), "out-MB": folderMB(b, m.out),
				})
			}
		})
	}
}

func folderMB(b *testing.B, dir string) float64 {
	var size int64
	require.NoError(b, filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return err
	}))
	return float64(size) / (1 << 20)
}
