package bench

import (
	"encoding/base64"
	"encoding/json"
	"encoding/xml"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
	"lockgrade/internal/testenv"
)

func TestEachPlotStandsAlone(t *testing.T) {
	page := written(t, sample(), "html")
	assert.NotRegexp(t, `src=|href="[^#d]|url\(|<script`, page)
	links := regexp.MustCompile(`href="data:[^,]*,([^"]*)" download="([^"]*)"`).FindAllStringSubmatch(page, -1)
	require.Len(t, links, 4+1+2+4)
	for _, link := range links {
		text, err := base64.StdEncoding.DecodeString(html.UnescapeString(link[1]))
		require.NoError(t, err)
		var image struct {
			Texts []string `xml:"text"`
		}
		require.NoError(t, xml.Unmarshal(text, &image), link[2])
		source := "Measured on 2 cores of Some CPU"
		if strings.HasPrefix(link[2], "simulated") {
			source = "Simulated, not measured"
		}
		assert.Contains(t, strings.Join(image.Texts, "\n"), source, link[2])
	}
}

// inspect lists the words in plots that overlap or are cut off.
const inspect = `<script>
const faults = [];
for (const svg of document.querySelectorAll("svg")) {
	const frame = svg.getBoundingClientRect();
	const words = [...svg.querySelectorAll("text")].map((e) => [e.textContent, e.getBoundingClientRect()]);
	words.forEach(([text, a], i) => {
		if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) faults.push(text + " is cut off");
		for (const [other, b] of words.slice(0, i)) {
			const across = Math.min(a.right, b.right) - Math.max(a.left, b.left), down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
			if (across > 1 && down > 0.25 * a.height) faults.push(text + " overlaps " + other);
		}
	});
}
if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
document.body.textContent = JSON.stringify({faults, title: document.title, notes: document.querySelector(".notes").textContent});
</script>`

func TestPageInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("this test starts a browser")
	}
	chromium := testenv.NeedProgram(t, "chromium")
	r := sample()
	for _, name := range []string{"hierarchical", "a_lock_with_a_name_of_unusual_length", "clh", "anderson", "cas"} {
		r.locks = slices.Insert(r.locks, 0, madeUp(name, spec.KindIndexed, 2))
	}
	r.locks = append(r.locks, madeUp("sync.Mutex", spec.KindMutex, 2))
	// The page's policy allows no script, not even this test's.
	page := regexp.MustCompile(`<meta http-equiv.*`).ReplaceAllString(written(t, r, "html"), "")
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "bench.html"), []byte(page+inspect), 0o644))

	cmd := exec.Command(chromium, "--headless", "--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir="+filepath.Join(dir, "profile"), "--window-size=700,900", "--dump-dom", filepath.Join(dir, "bench.html"))
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // or it will not start
	}
	out, err := cmd.Output()
	require.NoError(t, err)
	body := regexp.MustCompile(`<body>(.*)`).FindStringSubmatch(string(out))
	require.NotNil(t, body, "%s", out)
	var seen struct {
		Faults       []string
		Title, Notes string
	}
	require.NoError(t, json.NewDecoder(strings.NewReader(html.UnescapeString(body[1]))).Decode(&seen))
	assert.Empty(t, seen.Faults)
	assert.Equal(t, r.title, seen.Title)
	assert.Contains(t, seen.Notes, markup)
}
