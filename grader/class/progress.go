package class

import (
	"io"
	"os"

	"github.com/sirupsen/logrus"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"lockgrade/grader/report"
)

// A progress is a bar at the foot of a terminal, with the log scrolling above
// it. A nil progress shows nothing.
type progress struct {
	container *mpb.Progress
	bar       *mpb.Bar
	logOutput io.Writer
}

func newProgress(w io.Writer, title string, total int) *progress {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || total == 0 {
		return nil
	}
	p := &progress{container: mpb.New(mpb.WithOutput(w), mpb.WithWidth(40)), logOutput: logrus.StandardLogger().Out}
	// The bar has no total of its own to reach, or it would end before the log does.
	p.bar = p.container.AddBar(0, mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name(title+" "), decor.CountersNoUnit("%d/%d")),
		mpb.AppendDecorators(decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))
	p.bar.SetTotal(int64(total), false)
	logrus.SetFormatter(&logrus.TextFormatter{ForceColors: true})
	logrus.SetOutput(p.container)
	return p
}

func (p *progress) advance(students int) {
	if p != nil {
		p.bar.IncrBy(students)
	}
}

func (p *progress) stop() {
	if p != nil {
		logrus.SetOutput(p.logOutput)
		p.bar.Abort(true)
		p.container.Wait()
	}
}

func forStudent(id string) *logrus.Entry { return logrus.WithField("student", report.Plain(id)) }
