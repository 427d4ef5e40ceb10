package bench

import (
	"flag"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"lockgrade/grader/bench/probe"
)

// A Section is one part of the report.
type Section string

// The sections.
const (
	Locks     Section = "locks"     // latency, throughput, waits and shares
	Sync      Section = "sync"      // the cost of synchronization
	Simulated Section = "simulated" // transfers per acquisition
	Waiting   Section = "waiting"   // the waiting strategies
)

// Sections lists the sections in the order of the report.
func Sections() []Section { return []Section{Locks, Sync, Simulated, Waiting} }

// Formats lists the values of --format.
func Formats() []string { return slices.Sorted(maps.Keys(formats)) }

// Limits on the flags, far above any sensible use.
const (
	maxGoroutines = 4096
	maxCount      = 100
	minWindow     = 100 * time.Microsecond
	maxWindow     = time.Minute
)

// Options are what the flags set.
type Options struct {
	format, out string
	sections    []Section
	request     probe.Request
}

// Flags defines the flags that grade bench and a handout's bench command share.
func Flags(flags *flag.FlagSet) *Options {
	o := &Options{}
	flags.StringVar(&o.format, "format", "text", "print in this `FORMAT`: "+strings.Join(Formats(), ", "))
	flags.StringVar(&o.out, "out", "", "also write every format in `DIR`, with the plots in bench.html")
	flags.DurationVar(&o.request.Window, "time", 20*time.Millisecond, "measure each sample for this `DURATION`")
	flags.IntVar(&o.request.Count, "count", 6, "take `N` samples of each figure")
	flags.IntVar(&o.request.Contenders, "contenders", max(processors(), 4), "measure waits and shares with `N` goroutines")
	flags.Func("section", "make only this `LIST` of sections: locks, sync, simulated, waiting", o.addSections)
	flags.Func("goroutines", "measure throughput with this `LIST` of counts (default 1,2,4,... well past the cores)", o.addGoroutines)
	return o
}

func processors() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

func (o *Options) addSections(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		section := Section(strings.TrimSpace(name))
		if !slices.Contains(Sections(), section) {
			return fmt.Errorf("there is no section %q; choose from %s", name, Sections())
		}
		o.sections = append(o.sections, section)
	}
	return nil
}

func (o *Options) addGoroutines(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || n < 1 || n > maxGoroutines {
			return fmt.Errorf("%q is not a number from 1 to %d", text, maxGoroutines)
		}
		o.request.Goroutines = append(o.request.Goroutines, n)
	}
	return nil
}

// Check returns what is wrong with the flags, if anything.
func (o *Options) Check() error {
	switch r := o.request; {
	case !slices.Contains(Formats(), o.format):
		return fmt.Errorf("there is no format %q; choose from %s", o.format, strings.Join(Formats(), ", "))
	case r.Window < minWindow || r.Window > maxWindow:
		return fmt.Errorf("--time must be from %v to %v", minWindow, maxWindow)
	case r.Count < 1 || r.Count > maxCount:
		return fmt.Errorf("--count must be from 1 to %d", maxCount)
	case r.Contenders < 2 || r.Contenders > maxGoroutines:
		return fmt.Errorf("--contenders must be from 2 to %d", maxGoroutines)
	}
	return nil
}

// Wants reports whether the report is to have a section.
func (o *Options) Wants(s Section) bool {
	return len(o.sections) == 0 || slices.Contains(o.sections, s)
}

// probeRequest fills in what the flags left open.
func (o *Options) probeRequest() probe.Request {
	r := o.request
	r.Measure, r.Simulate = o.Wants(Locks), o.Wants(Simulated)
	if len(r.Goroutines) == 0 {
		r.Goroutines = []int{processors()}
		for n := 1; n <= min(max(4*processors(), 16), maxGoroutines); n *= 2 {
			r.Goroutines = append(r.Goroutines, n)
		}
	}
	r.Goroutines = slices.Compact(slices.Sorted(slices.Values(r.Goroutines)))
	return r
}

// Duration is about the longest that measuring one part takes on a quiet machine.
func (o *Options) Duration() time.Duration {
	const timeSlice = 10 * time.Millisecond
	r := o.probeRequest()
	sample := time.Duration(len(r.Goroutines)+1+probe.ContentionWindows) * r.Window * 3 / 2
	// To empty a queue of waiters that never yield, each has to get a core in its turn.
	for _, n := range append(r.Goroutines, r.Contenders) {
		sample += time.Duration(n*(n/processors())) * timeSlice
	}
	return time.Duration(r.Count) * sample
}
