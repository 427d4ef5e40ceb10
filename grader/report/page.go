package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"sync"
)

var (
	//go:embed page/*.html
	templateFiles embed.FS
	//go:embed page/base.css
	baseStyle string
	//go:embed page/index.css
	indexStyle string
	//go:embed page/index.js
	indexScript string
	//go:embed page/student.css
	studentStyle string
	//go:embed page/student.js
	studentScript string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"points": Points, "count": count, "visible": visible, "line": oneLine,
	}).ParseFS(templateFiles, "page/*.html"))
})

// A frame is what makes a page self-contained. Its content security policy lets
// the page run its own script, and load nothing.
type frame struct {
	Title  string
	Style  template.CSS
	Script template.JS
	Policy string
}

func newFrame(title, style, script string) frame {
	sum := sha256.Sum256([]byte(script))
	return frame{
		Title: oneLine(title), Style: template.CSS(baseStyle + style), Script: template.JS(script),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'",
	}
}

func render[View indexView | studentView](name string, view View) ([]byte, error) {
	var page bytes.Buffer
	err := templates().ExecuteTemplate(&page, name, view)
	return page.Bytes(), err
}

// tone names the colour of a score.
func tone(score, most float64) string {
	switch {
	case score >= most:
		return "pass"
	case score > 0:
		return "partial"
	}
	return "fail"
}
