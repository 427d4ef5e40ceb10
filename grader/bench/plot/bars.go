package plot

import (
	"fmt"
	"slices"
)

// Bars is a chart of horizontal bars that start at zero.
type Bars struct {
	Frame
	// Each row has one value, or one for each entry of Legend.
	Rows   []Series
	Legend []string
	Format func(float64) string
}

// rows writes the names down the left, and calls each with the room beside one.
func (c *canvas) rows(all []Series, from float64, each func(row int, left, middle, room float64)) {
	const tallest = 96
	names := namesWidth(all)
	room := min((bottom-from)/float64(len(all)), tallest)
	for i, s := range all {
		middle := from + room*(float64(i)+0.5)
		c.text(margin+names, middle, fitted(s.Name, labelSize, names), "end", ink, s.Name)
		each(i, margin+names+14, middle, room)
	}
}

// SVG draws the chart.
func (b Bars) SVG() []byte {
	const valueRoom = 100
	longest := 0.0
	for _, row := range b.Rows {
		longest = max(longest, slices.Max(row.Values))
	}
	return b.draw(func(c *canvas) {
		from, x := top, margin+namesWidth(b.Rows)+14
		for i, name := range b.Legend {
			c.rect(x, top-8, 16, 16, hues[i%len(hues)])
			c.text(x+22, top, labelSize, "start", ink, name)
			from, x = top+20, x+44+textWidth(name, labelSize)
		}
		rowColours := colours(b.Rows)
		c.rows(b.Rows, from, func(row int, left, middle, room float64) {
			values := b.Rows[row].Values
			thickness := min(0.82*room/float64(len(values)), 44)
			for i, v := range values {
				colour, length := rowColours[row], 1.0
				if len(b.Legend) > 0 {
					colour = hues[i%len(hues)]
				}
				if v > 0 {
					length = max(length, (width-margin-valueRoom-left)*v/longest)
				}
				y := middle + thickness*(float64(i)-float64(len(values))/2)
				c.rect(left, y+1, length, thickness-2, colour)
				c.text(left+length+8, y+thickness/2, min(labelSize, thickness-3), "start", ink, b.Format(v))
			}
		})
	})
}

// Shares is a chart of wholes cut into parts. Each row's values add up to 1.
type Shares struct {
	Frame
	Rows []Series
}

// SVG draws the chart.
func (s Shares) SVG() []byte {
	const size = 17
	return s.draw(func(c *canvas) {
		rowColours := colours(s.Rows)
		c.rows(s.Rows, top, func(row int, x, middle, room float64) {
			whole, thickness := width-margin-x, min(0.76*room, 44)
			for _, share := range slices.Backward(slices.Sorted(slices.Values(s.Rows[row].Values))) {
				length := whole * share
				c.rect(x, middle-thickness/2, length-min(3, length/4), thickness, rowColours[row])
				if text := fmt.Sprintf("%.0f%%", 100*share); length > textWidth(text, size)+14 {
					c.text(x+length/2, middle, size, "middle", textOn(rowColours[row]), text, `font-weight="bold"`)
				}
				x += length
			}
		})
	})
}

// textOn returns the colour that is the easier to read on a ground.
func textOn(ground string) string {
	var r, g, b int
	if _, err := fmt.Sscanf(ground, "#%02x%02x%02x", &r, &g, &b); err == nil && 299*r+587*g+114*b > 140_000 {
		return ink
	}
	return "#fff"
}
