package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Lines is a chart of values, on a logarithmic scale, at evenly spaced ticks.
type Lines struct {
	Frame
	// Axis says what the ticks are.
	Axis  string
	Ticks []string
	// A series has values for the first ticks. Those not above zero are left out.
	Series []Series
	Format func(float64) string
	// Shaded is how many of the last ticks lie on a ground that ShadeLabel explains.
	Shaded     int
	ShadeLabel string
}

// markers tell lines apart without their colours. Each is a path about the origin.
var markers = []string{
	"m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0", "m-5-5h10v10h-10z", "m0-7l6.5 12h-13z", "m0-7l7 7-7 7-7-7z", "m0 7l6.5-12h-13z",
	"m-2-7h4v5h5v4h-5v5h-4v-5h-5v-4h5z", "m7 0l-12 6.5v-13z",
}

// SVG draws the chart.
func (l Lines) SVG() []byte {
	const left, floor, inset = margin + 80, bottom - 48, 24
	names := namesWidth(l.Series)
	right := width - margin - names - 44
	x := func(tick float64) float64 {
		if len(l.Ticks) == 1 {
			return (left + right) / 2
		}
		return left + inset + (right-left-2*inset)*tick/float64(len(l.Ticks)-1)
	}
	grid := logGrid(l.Series)
	y := func(v float64) float64 {
		return floor - (floor-top)*math.Log(v/grid[0])/math.Log(grid[len(grid)-1]/grid[0])
	}
	return l.draw(func(c *canvas) {
		if l.Shaded > 0 {
			from := left
			if l.Shaded < len(l.Ticks) {
				from = x(float64(len(l.Ticks)-l.Shaded) - 0.5)
			}
			c.rect(from, top, right-from, floor-top, "#f1f3f6")
			c.text(right, top-11, 15, "end", faint, l.ShadeLabel)
		}
		for _, v := range grid {
			c.line(left, y(v), right, y(v), rule)
			c.text(left-10, y(v), labelSize, "end", faint, l.Format(v))
		}
		c.text(left, floor+45, 15, "start", faint, "↑ log scale")
		for i, tick := range l.Ticks {
			c.text(x(float64(i)), floor+20, fitted(tick, labelSize, (right-left)/float64(len(l.Ticks))), "middle", ink, tick)
		}
		c.text((left+right)/2, floor+45, labelSize, "middle", faint, l.Axis)

		var labels []label
		for i, colour := range colours(l.Series) {
			s := l.Series[i]
			at := label{name: s.Name, colour: colour, marker: markers[i%len(markers)], y: floor}
			// Lines that coincide would hide each other's markers.
			aside := 5 * (float64(i) - float64(len(l.Series)-1)/2)
			var points []string
			for tick, v := range s.Values {
				if v > 0 {
					at.y = y(v)
					points = append(points, fmt.Sprintf("%.1f %.1f", x(float64(tick))+aside, at.y))
				}
			}
			c.series(points, at, s.Muted)
			labels = append(labels, at)
		}
		for _, at := range spread(labels, top, floor) {
			c.marker(fmt.Sprintf("%.1f %.1f", right+20, at.y), at)
			c.text(right+36, at.y, fitted(at.name, labelSize, names), "start", ink, at.name)
		}
	})
}

// A label names a line, level with its end.
type label struct {
	name, colour, marker string
	y                    float64
}

func (c *canvas) series(points []string, at label, muted bool) {
	stroke := `stroke-width="3.5"`
	if muted {
		stroke = `stroke-width="2.5" stroke-dasharray="8 6"`
	}
	fmt.Fprintf(c, `<polyline points="%s" fill="none" stroke="%s" stroke-linejoin="round" %s/>`, strings.Join(points, " "), at.colour, stroke)
	for _, point := range points {
		c.marker(point, at)
	}
}

func (c *canvas) marker(point string, at label) {
	fmt.Fprintf(c, `<path d="M%s%s" fill="%s"/>`, point, at.marker, at.colour)
}

// spread moves labels apart until none overlap.
func spread(labels []label, highest, lowest float64) []label {
	const gap = labelSize + 6
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(a.y, b.y) })
	for i := range labels {
		labels[i].y = max(labels[i].y, highest)
		highest = labels[i].y + gap
	}
	for i := range slices.Backward(labels) {
		labels[i].y = min(labels[i].y, lowest)
		lowest = labels[i].y - gap
	}
	return labels
}

// logGrid returns at least two round values, which enclose those of the series.
func logGrid(all []Series) []float64 {
	low, high := math.Inf(1), 0.0
	for _, s := range all {
		for _, v := range s.Values {
			if v > 0 {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if high == 0 {
		return []float64{1, 10}
	}
	steps := []float64{1, 2, 5}
	if high/low > 200 {
		steps = steps[:1]
	}
	var grid []float64
	for power := int(math.Floor(math.Log10(low))) - 1; ; power++ {
		for _, step := range steps {
			v := step * math.Pow10(power)
			if v <= low {
				grid = grid[:0]
			}
			if grid = append(grid, v); v >= high && len(grid) > 1 {
				return grid
			}
		}
	}
}
