package bench

import (
	"fmt"
	"slices"
	"strings"

	"lockgrade/grader/bench/plot"
	"lockgrade/grader/bench/probe"
)

// A chart is one plot, in SVG.
type chart struct {
	name string
	svg  []byte
}

// mostLines is how many subjects one plot can tell apart.
const mostLines = 7

// groups splits locks into the sets that share a plot. Each has the baselines.
func groups(locks []lock) [][]lock {
	subjects := slices.DeleteFunc(slices.Clone(locks), func(l lock) bool { return l.baseline })
	var sets [][]lock
	for i, l := range subjects {
		if i == 0 || len(sets[len(sets)-1]) == mostLines || len(subjects) > mostLines && l.group != subjects[i-1].group {
			sets = append(sets, nil)
		}
		sets[len(sets)-1] = append(sets[len(sets)-1], l)
	}
	if len(sets) == 0 && len(locks) > 0 {
		sets = append(sets, nil)
	}
	for i := range sets {
		sets[i] = append(sets[i], locks[len(subjects):]...)
	}
	return sets
}

func (r *report) charts(section Section) []chart {
	if section == Sync {
		return []chart{{"sync", r.syncChart().SVG()}}
	}
	sets := groups(map[Section][]lock{Locks: measured(r.locks), Waiting: measured(r.strategies), Simulated: simulated(r.locks)}[section])
	var charts []chart
	for i, set := range sets {
		f := plot.Frame{Source: "Measured on " + r.machine.String()}
		if slices.ContainsFunc(set, func(l lock) bool { return l.label() != l.name }) {
			f.Note = readsNote
		}
		name := string(section)
		if len(sets) > 1 {
			name, f.Title = fmt.Sprint(name, "-", i+1), set[0].group
		}
		if section == Simulated {
			for h, hold := range probe.Holds {
				charts = append(charts, chart{fmt.Sprintf("%s-%dns", name, hold.Nanoseconds()), transfersChart(f, set, h).SVG()})
			}
			continue
		}
		first := chart{name + "-latency", latencyChart(f, set).SVG()}
		if section == Waiting {
			first = chart{name + "-busy", busyChart(f, set).SVG()}
		}
		charts = append(charts, chart{name + "-throughput", r.throughputChart(f, set).SVG()}, first,
			chart{name + "-waits", waitsChart(f, set).SVG()}, chart{name + "-shares", sharesChart(f, set).SVG()})
	}
	return charts
}

// titled returns f, whose title is the name of a group or empty, for one plot.
func titled(f plot.Frame, title, subtitle string) plot.Frame {
	f.Title, f.Subtitle = strings.TrimPrefix(f.Title+": "+title, ": "), subtitle
	return f
}

func contenders(set []lock) string {
	var counts []int
	for _, l := range set {
		counts = append(counts, len(l.Contention[0].Shares))
	}
	if slices.Min(counts) < slices.Max(counts) {
		return fmt.Sprint(slices.Max(counts), " goroutines (2 for a two-thread lock)")
	}
	return fmt.Sprint(counts[0], " goroutines")
}

func (r *report) throughputChart(f plot.Frame, set []lock) plot.Lines {
	c := plot.Lines{
		Frame: titled(f, "Throughput against goroutines", "Operations per second, all goroutines together. Higher is better."),
		Axis:  "goroutines", Format: plot.Number, ShadeLabel: "more goroutines than cores",
	}
	for _, n := range r.request.Goroutines {
		c.Ticks = append(c.Ticks, fmt.Sprint(n))
		if n > r.machine.cores {
			c.Shaded++
		}
	}
	for _, l := range set {
		s := plot.Series{Name: l.label(), Muted: l.baseline}
		for _, level := range l.Throughput {
			s.Values = append(s.Values, median(level.Rates))
		}
		c.Series = append(c.Series, s)
	}
	return c
}

func waitsChart(f plot.Frame, set []lock) plot.Lines {
	c := plot.Lines{
		Frame: titled(f, "Waiting time", "From the call until it gets in, with "+contenders(set)+". Lower is better."),
		Axis:  "percentile", Format: nanoseconds,
	}
	for _, p := range probe.Percentiles {
		c.Ticks = append(c.Ticks, percentileName(p))
	}
	for _, l := range set {
		s := plot.Series{Name: l.label(), Muted: l.baseline}
		for i := range probe.Percentiles {
			s.Values = append(s.Values, median(l.waits(i)))
		}
		c.Series = append(c.Series, s)
	}
	return c
}

func latencyChart(f plot.Frame, set []lock) plot.Bars {
	c := plot.Bars{Frame: titled(f, "Uncontended latency", "One goroutine takes the lock and releases it. Lower is better."), Format: nanoseconds}
	for _, l := range set {
		c.Rows = append(c.Rows, plot.Series{Name: l.label(), Muted: l.baseline, Values: []float64{median(l.Uncontended)}})
	}
	return c
}

func busyChart(f plot.Frame, set []lock) plot.Bars {
	c := plot.Bars{
		Frame:  titled(f, "What waiting burns", "Cores kept busy by "+contenders(set)+". A sleeping waiter frees its core."),
		Format: func(cores float64) string { return fmt.Sprintf("%.1f cores", cores) },
	}
	for _, l := range set {
		c.Rows = append(c.Rows, plot.Series{Name: l.label(), Values: []float64{median(l.busy())}})
	}
	return c
}

func sharesChart(f plot.Frame, set []lock) plot.Shares {
	c := plot.Shares{Frame: titled(f, "Fairness", "Each goroutine's share of the operations, largest first. Equal parts are fair.")}
	for _, l := range set {
		c.Rows = append(c.Rows, plot.Series{Name: l.label(), Muted: l.baseline, Values: l.typical().Shares})
	}
	return c
}

func (r *report) syncChart() plot.Bars {
	c := plot.Bars{Format: nanoseconds, Frame: plot.Frame{
		Title: "The cost of synchronization", Subtitle: "Time for one thread to add once. Lower is better.", Source: "Measured on " + r.machine.String(),
	}}
	for _, method := range methods {
		c.Legend = append(c.Legend, method.name)
	}
	for p, costs := range r.sync {
		row := plot.Series{Name: placements[p].name}
		for _, samples := range costs {
			row.Values = append(row.Values, median(samples))
		}
		c.Rows = append(c.Rows, row)
	}
	return c
}

func transfersChart(f plot.Frame, set []lock, hold int) plot.Lines {
	f.Source, f.Note = "Simulated, not measured: counts on a model of a machine with private caches", ""
	c := plot.Lines{
		Frame: titled(f, "Cache-line transfers (simulated)", "Per acquisition, holding the lock for "+nanoseconds(float64(probe.Holds[hold]))+". Lower is better."),
		Axis:  "simulated cores", Format: plot.Number,
	}
	for _, cores := range probe.Cores {
		c.Ticks = append(c.Ticks, fmt.Sprint(cores))
	}
	for _, l := range set {
		s := plot.Series{Name: l.name}
		for _, p := range l.Curves[hold].Points {
			s.Values = append(s.Values, p.Transfers)
		}
		c.Series = append(c.Series, s)
	}
	return c
}
