package report

import (
	"slices"
	"strings"

	"lockgrade/grader/policy"
)

// An indexView is what page/index.html shows.
type indexView struct {
	frame
	class
	Rows   []indexRow
	Groups []concernGroup
}

type indexRow struct {
	ID, Name, Link string
	// Search holds what the row can be found by, beyond its cells.
	Search string
	Parts  []scoreCell
	Score  scoreCell
	Labels []string
	// Remark explains the labels.
	Remark string
}

// A scoreCell is blank if there is no score.
type scoreCell struct{ Text, Tone, Title string }

type concernGroup struct {
	Kind  concernKind
	Items []concern
}

// Link is the address of the student's page.
func (c concern) Link() string { return reportPath(c.Student, ".html") }

func (c class) indexPage() ([]byte, error) {
	view := indexView{frame: newFrame(c.Assignment+" grades", indexStyle, indexScript), class: c}
	for _, g := range c.Grades {
		view.Rows = append(view.Rows, c.indexRow(g))
	}
	for _, item := range c.Attention {
		if n := len(view.Groups); n == 0 || view.Groups[n-1].Kind != item.Kind {
			view.Groups = append(view.Groups, concernGroup{Kind: item.Kind})
		}
		group := &view.Groups[len(view.Groups)-1]
		group.Items = append(group.Items, item)
	}
	return render("index.html", view)
}

func (c class) indexRow(g policy.Grade) indexRow {
	r := g.Result
	remarks := slices.DeleteFunc([]string{lateness(g), g.ExtensionReason, overridden(g)}, func(s string) bool { return s == "" })
	row := indexRow{
		ID: oneLine(r.Student), Name: oneLine(r.Name), Link: reportPath(r.Student, ".html"),
		Search: strings.Join(append(failures(r), r.Email), " "),
		Parts:  make([]scoreCell, len(c.Parts)), Labels: labels(g), Remark: oneLine(strings.Join(remarks, "; ")),
	}
	for i, name := range c.Parts {
		if p, ok := findPart(r, name); ok {
			row.Parts[i] = scoreCell{Points(g.PartScore(p)), tone(g.PartScore(p), p.MaxScore), verdict(p)}
		}
	}
	if g.Score != nil {
		row.Score = scoreCell{Text: Points(*g.Score), Tone: tone(*g.Score, r.MaxScore)}
	}
	return row
}
