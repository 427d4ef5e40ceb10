package report

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/policy"
	"lockgrade/grader/result"
	"lockgrade/grader/result/resulttest"
	"lockgrade/internal/testenv"
)

// A tab is one page of a Chromium that can reach no host.
type tab struct {
	testing.TB
	ctx context.Context
}

func startBrowser(tb testing.TB) context.Context {
	if testing.Short() {
		tb.Skip("this test starts a browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.NeedProgram(tb, "chromium")),
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(5*time.Minute),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	tb.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	tb.Cleanup(stop)
	return ctx
}

func (t tab) do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	require.NoError(t, chromedp.Do(t.ctx, steps...))
}

func (t tab) open(dir, name string, width int64) {
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, name))}
	t.do(chromedp.EmulateViewport(width, 900), chromedp.Navigate(address.String()))
}

func (t tab) click(selector string) { t.do(chromedp.Click(chromedp.CSS(selector))) }

func (t tab) search(text string) {
	t.do(chromedp.Evaluate[chromedp.Void](`document.getElementById("search").select()`), chromedp.KeyEvent(text))
}

func eval[T any](t tab, format string, args ...any) T {
	t.Helper()
	value, err := chromedp.Run(t.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	require.NoError(t, err)
	return value
}

func (t tab) texts(selector string) []string {
	return eval[[]string](t, `[...document.querySelectorAll(%q)].map((e) => e.textContent.trim())`, selector)
}

func (t tab) ids() []string { return t.texts("tbody td:first-child") }

func (t tab) box(selector string) (box struct{ Left, Right, Top, Bottom float64 }) {
	return eval[struct{ Left, Right, Top, Bottom float64 }](t, `document.querySelector(%q).getBoundingClientRect().toJSON()`, selector)
}

func (t tab) assertFits() {
	t.Helper()
	assert.Zero(t, eval[int](t, `document.documentElement.scrollWidth - document.documentElement.clientWidth`), "the page scrolls sideways")
}

func TestInChromium(t *testing.T) {
	browser := startBrowser(t)
	dir := sampleClass(t)
	written(t, dir)
	run := func(name string, test func(tab)) { t.Run(name, func(t *testing.T) { test(tab{t, browser}) }) }

	run("the index sums up the class", func(t tab) {
		t.open(dir, indexFile, 1280)
		assert.Equal(t, []string{"2", "", "", "", "1", "", "", "", "", "", "1"}, t.texts(".column"))
		tall, short := t.box(".histogram li:nth-child(1) .bar"), t.box(".histogram li:nth-child(5) .bar")
		assert.InEpsilon(t, 2*(short.Bottom-short.Top), tall.Bottom-tall.Top, 0.02)
		assert.Equal(t, []string{"ticket:exclusion2", "cas:exclusion1"}, t.texts("#failures button"))
		assert.Equal(t, []string{"grader error", "repo problem", "flagged", "inconclusive", "late"}, t.texts("#attention .tag"))
		assert.Empty(t, t.texts(`[src], link, [href*="//"]`))
	})
	run("the table sorts by number, with no score last", func(t tab) {
		t.open(dir, indexFile, 1280)
		t.click("th:nth-child(3) button")
		assert.Equal(t, []string{"s03", "s10", "s02", "s01", "s04"}, t.ids())
		t.click("th:nth-child(3) button")
		assert.Equal(t, []string{"s01", "s02", "s10", "s03", "s04"}, t.ids())
		t.click("th:nth-child(4) button")
		assert.Equal(t, "s10", t.ids()[0])
	})
	run("the table is searched", func(t tab) {
		t.open(dir, indexFile, 1280)
		for query, want := range map[string][]string{"ZOE": {"s02"}, "repo-problem": {"s03"}, "student override": {"s10"}, "nobody": {}} {
			t.search(query)
			assert.Equal(t, want, t.ids(), query)
		}
		t.click("#failures button")
		assert.Equal(t, []string{"s02", "s10"}, t.ids())
		assert.Equal(t, []string{"2 of 5"}, t.texts("#shown"))
	})
	run("the trace stands beside the source", func(t tab) {
		t.open(dir, reportPath("s02", ".html"), 1280)
		trace, source := t.box(".trace"), t.box(".source")
		assert.Less(t, trace.Right, source.Left)
		assert.InDelta(t, trace.Top, source.Top, 2)
		assert.Less(t, t.box(".step:nth-child(2)").Right, t.box(".step:nth-child(3)").Left, "each thread has its column")
		t.click(".step:nth-child(4)")
		assert.Equal(t, []string{"m.held.Store(true)"}, t.texts(".line.lit"))
	})
	run("a phone", func(t tab) {
		t.open(dir, indexFile, 340)
		t.assertFits()
		t.open(dir, reportPath("s02", ".html"), 340)
		t.assertFits()
		assert.Less(t, t.box(".trace").Bottom, t.box(".source").Top)
	})
	run("a student's text stays text", func(t tab) {
		r := unrulyResult()
		dir := resulttest.Folder(t, r)
		put(t, filepath.Join(result.SourceDir(dir, r.Student), "ticket", "ticket.go"), unruly+"\n// "+unruly+resulttest.Source)
		_, err := Write(dir)
		require.NoError(t, err)
		check := func(selector string) {
			assert.Len(t, t.texts("img, script"), 1, "only our own script")
			assert.False(t, eval[bool](t, `"ran" in window`))
			assert.Contains(t, t.texts(selector)[0], `<script>window.ran=1</script>`)
			t.assertFits()
		}
		t.open(dir, indexFile, 340)
		check("tbody td:nth-child(2)")
		t.do(chromedp.Navigate(eval[string](t, `document.querySelector("tbody a").href`)))
		for _, selector := range []string{"h1", ".message", ".step", ".source"} {
			check(selector)
		}
	})
	run("a large class is shown a page at a time", func(t tab) {
		var book policy.Book
		for _, r := range crowd(3000) {
			book.Grades = append(book.Grades, asGraded(r))
		}
		page, err := newClass(book).indexPage()
		require.NoError(t, err)
		dir := t.TempDir()
		put(t, filepath.Join(dir, indexFile), string(page))
		t.open(dir, indexFile, 1280)
		assert.Len(t, t.ids(), 300)
		t.click("#more")
		assert.Len(t, t.ids(), 600)
		t.search("s2999")
		assert.Equal(t, []string{"s2999"}, t.ids())
	})
}
