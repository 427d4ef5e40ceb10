package bench

import (
	_ "embed" // for the page's template
	"encoding/base64"
	"html/template"
	"io"
)

//go:embed page.html
var pageText string

type pageChapter struct {
	chapter
	Plots []pagePlot
}

// A pagePlot is safe as it stands, because package plot escapes all text.
type pagePlot struct {
	SVG  template.HTML
	File string
	URL  template.URL
}

func (r *report) writePage(w io.Writer) error {
	page, err := template.New("page").Parse(pageText)
	if err != nil {
		return err
	}
	data := struct {
		Title, Machine string
		Notes          []string
		Chapters       []pageChapter
	}{Title: r.title, Machine: r.machine.String(), Notes: r.notes()}
	for _, c := range r.chapters() {
		p := pageChapter{chapter: c}
		for _, chart := range r.charts(c.Section) {
			url := "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(chart.svg)
			p.Plots = append(p.Plots, pagePlot{template.HTML(chart.svg), chart.name + ".svg", template.URL(url)})
		}
		data.Chapters = append(data.Chapters, p)
	}
	return page.Execute(w, data)
}
