// Package plot draws charts as SVG images in the shape of a slide, each with its
// title and its source, so that it can be shown alone.
//
// It is shipped in handouts, and uses only the standard library.
package plot

import (
	"bytes"
	"fmt"
	"html"
	"strconv"
	"unicode/utf8"
)

// The picture, and the part of it that is left for data.
const (
	width, height = 960.0, 540.0
	margin        = 32.0
	top, bottom   = 108.0, 492.0
)

const (
	labelSize = 19.0
	ink       = "#1c2430"
	faint     = "#5b6573"
	rule      = "#dde1e7"
)

// A Frame is the words around a chart.
type Frame struct {
	Title, Subtitle string
	// Source and Note share the last line.
	Source, Note string
}

// A Series is a line or a row of a chart.
type Series struct {
	Name   string
	Values []float64
	// Muted draws it in grey, as something to compare the others with.
	Muted bool
}

// The hues are Okabe and Ito's, which colour-blind readers can tell apart. A
// violet stands in for their yellow, which is lost on white.
var (
	hues  = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b"}
	greys = []string{"#3f4753", "#8b94a1"}
)

// colours gives a series the same colour in every chart that has the same list.
func colours(all []Series) []string {
	var chosen []string
	muted := 0
	for i, s := range all {
		if s.Muted {
			chosen = append(chosen, greys[muted%len(greys)])
			muted++
		} else {
			chosen = append(chosen, hues[(i-muted)%len(hues)])
		}
	}
	return chosen
}

// Number returns v with three significant digits, and k, M or G if it is large.
func Number(v float64) string {
	suffixes := []string{"", "k", "M", "G"}
	for ; v >= 999.5 && len(suffixes) > 1; suffixes = suffixes[1:] {
		v /= 1000
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64) // It reads what it wrote.
	return strconv.FormatFloat(rounded, 'f', -1, 64) + suffixes[0]
}

type canvas struct{ bytes.Buffer }

func (f Frame) draw(data func(*canvas)) []byte {
	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" role="img" font-family="Helvetica, Arial, sans-serif">`, width, height)
	fmt.Fprintf(&c, "<title>%s</title>", html.EscapeString(f.Title))
	c.rect(0, 0, width, height, "#fff")
	c.text(margin, 36, fitted(f.Title, 28, width-2*margin), "start", ink, f.Title, `font-weight="bold"`)
	c.text(margin, 70, fitted(f.Subtitle, labelSize, width-2*margin), "start", faint, f.Subtitle)
	small := fitted(f.Source+"    "+f.Note, 14, width-2*margin)
	c.text(margin, height-18, small, "start", faint, f.Source)
	c.text(width-margin, height-18, small, "end", faint, f.Note)
	data(&c)
	c.WriteString("</svg>")
	return c.Bytes()
}

// textWidth is an estimate that errs on the wide side.
func textWidth(text string, size float64) float64 {
	return 0.56 * size * float64(utf8.RuneCountInString(text))
}

// fitted returns size, or less if the text would not fit the room.
func fitted(text string, size, room float64) float64 { return min(size, room/textWidth(text, 1)) }

// namesWidth is the room that the names of the series get.
func namesWidth(all []Series) float64 {
	widest := 0.0
	for _, s := range all {
		widest = max(widest, textWidth(s.Name, labelSize))
	}
	return min(widest, width/4)
}

// text writes a line whose middle is at the height y.
func (c *canvas) text(x, y, size float64, anchor, colour, text string, attributes ...string) {
	if text == "" {
		return
	}
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" font-size="%.1f" text-anchor="%s" fill="%s"`, x, y+0.35*size, size, anchor, colour)
	for _, attribute := range attributes {
		c.WriteString(" " + attribute)
	}
	fmt.Fprintf(c, ">%s</text>", html.EscapeString(text))
}

func (c *canvas) rect(x, y, w, h float64, colour string) {
	fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`, x, y, w, h, colour)
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`, x1, y1, x2, y2, colour)
}
