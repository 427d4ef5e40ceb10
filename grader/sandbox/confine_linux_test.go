package sandbox_test

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/sandbox"
)

const refused = "permission denied|operation not permitted"

func TestFiles(t *testing.T) {
	// The folders are r (readable), w (writable) and x (not listed).
	for action, allowed := range map[string]bool{
		"read r/file": true, "list r": true, "read w/file": true, "write w/file": true, "write w/new": true, "remove w/file": true,
		"read x/listed": true, "write /dev/null": true,
		"read x/file": false, "list x": false, "list .": false, "read r/../x/file": false, "read r/link": false,
		"write r/file": false, "write r/new": false, "write x/new": false, "write x/listed": false, "remove r/file": false,
		"truncate x/file": false, "open-truncating r/file": false, "chmod x/file": false, "touch x/file": false,
		"link x/file w/new": false,
	} {
		t.Run(action, func(t *testing.T) {
			dir := t.TempDir()
			for _, name := range []string{"r/file", "w/file", "x/file", "x/listed"} {
				require.NoError(t, os.MkdirAll(filepath.Join(dir, name[:1]), 0o755))
				require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("text"), 0o644))
			}
			require.NoError(t, os.Symlink("../x/file", dir+"/r/link"))
			c := sandbox.Command{Dir: dir, Readable: []string{dir + "/r", dir + "/x/listed"}, Writable: []string{dir + "/w"}}
			if !allowed {
				assert.Regexp(t, refused, string(run(t, c, strings.Fields(action)...).Verdict))
				c.Unconfined = true
			}
			assert.Equal(t, "ok", string(run(t, c, strings.Fields(action)...).Verdict))
		})
	}
}

func TestNetworkAndOtherProcesses(t *testing.T) {
	probe(t)
	tcp, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer tcp.Close()
	udp, err := net.ListenPacket("udp", "127.0.0.1:0")
	require.NoError(t, err)
	defer udp.Close()
	dir := t.TempDir()
	unix, err := net.Listen("unix", dir+"/s")
	require.NoError(t, err)
	defer unix.Close()
	other := sleeper(t)

	for name, args := range map[string][]string{
		"tcp": {"dial", "tcp", tcp.Addr().String()}, "udp": {"dial", "udp", udp.LocalAddr().String()},
		"unix socket": {"dial", "unix", dir + "/s"}, "listen": {"listen"},
		"spawn": {"spawn"}, "exec": {"exec"}, "outlive parent": {"outlive-parent"},
		"signal": {"signal", other}, "signal thread": {"signal-thread", other},
		"environment of another": {"read", "/proc/" + other + "/environ"},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Regexp(t, refused, string(run(t, sandbox.Command{Writable: []string{dir}}, args...).Verdict))
			assert.Equal(t, "ok", string(run(t, sandbox.Command{Unconfined: true}, args...).Verdict))
		})
	}
	assert.Regexp(t, refused, string(run(t, sandbox.Command{}, "trace", other).Verdict))
	assert.Regexp(t, refused, string(run(t, sandbox.Command{}, "kill-self").Verdict))
}

func TestEnvironmentIsClean(t *testing.T) {
	t.Setenv("GITHUB_TOKEN", "secret")
	for _, unconfined := range []bool{false, true} {
		out := run(t, sandbox.Command{Env: []string{"A=b c", "GOMAXPROCS=3"}, Unconfined: unconfined}, "env")
		assert.ElementsMatch(t, []string{"A=b c", "GOMAXPROCS=3", sandbox.VerdictEnv + "=3"}, strings.Split(out.Stdout.String(), "\n"))
	}
}

func TestInheritedDescriptorsAreClosed(t *testing.T) {
	secret, err := os.Open(probe(t))
	require.NoError(t, err)
	defer secret.Close()
	cmd := grade(t, "descriptor", "30")
	cmd.ExtraFiles = append(make([]*os.File, 27), secret)
	out, err := cmd.Output()
	require.NoError(t, err)
	assert.Equal(t, "bad file descriptor <nil>\n", string(out))
}

func TestRaceBinary(t *testing.T) {
	c := sandbox.Command{Path: raceProbe(t), Env: []string{"GORACE=atexit_sleep_ms=0"}}
	out := run(t, c, "nothing")
	assert.Equal(t, sandbox.Finished, out.Cause)
	assert.Empty(t, out.Stderr.String())
	c.Env[0] += " exitcode=7"
	out = run(t, c, "race")
	assert.Regexp(t, `(?s)DATA RACE.*probe/main.go:\d+`, out.Stderr.String())
	assert.Equal(t, 7, out.ExitCode, "the race detector did not read GORACE")
	assert.Regexp(t, refused, string(run(t, c, "spawn").Verdict))
}

func TestCompilerAndLinker(t *testing.T) {
	probe(t)
	goCommand := func(args ...string) string {
		out, err := exec.Command("go", args...).Output()
		require.NoError(t, err)
		return strings.TrimSpace(string(out))
	}
	dir, tools := t.TempDir(), goCommand("env", "GOTOOLDIR")
	imports := goCommand("list", "-race", "-deps", "-export", "-f", "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}", "runtime", "runtime/race")
	require.NoError(t, os.WriteFile(dir+"/importcfg", []byte(imports), 0o644))
	require.NoError(t, os.WriteFile(dir+"/main.go", []byte(`package main; func main() { println("built") }`), 0o644))

	c := sandbox.Command{Dir: dir, Writable: []string{dir}, Readable: []string{goCommand("env", "GOCACHE")}}
	c.Path = tools + "/compile"
	out := run(t, c, "-race", "-p", "main", "-importcfg", "importcfg", "-o", "main.a", "main.go")
	require.Equal(t, sandbox.Finished, out.Cause, "%s%s", out.Stdout, out.Stderr)
	libgcc, err := exec.Command(strings.Fields(goCommand("env", "CC"))[0], "-print-libgcc-file-name").Output()
	require.NoError(t, err)
	support := strings.TrimSpace(string(libgcc))
	c.Path, c.Readable = tools+"/link", append(c.Readable, support)
	out = run(t, c, "-race", "-linkmode=internal", "-libgcc="+support, "-importcfg", "importcfg", "-o", "main", "main.a")
	require.Equal(t, sandbox.Finished, out.Cause, "%s%s", out.Stdout, out.Stderr)
	out = run(t, sandbox.Command{Path: dir + "/main", Env: []string{"GORACE=atexit_sleep_ms=0"}})
	assert.Equal(t, "built\n", out.Stderr.String())

	// The compiler is held to the limits, and to the files listed.
	huge := "package main\nfunc main() { x := 1\n" + strings.Repeat("if x++; x%7 == 3 { println(x) }\n", 200_000) + "}"
	require.NoError(t, os.WriteFile(dir+"/huge.go", []byte(huge), 0o644))
	c.Path = tools + "/compile"
	for cause, limits := range map[sandbox.Cause]sandbox.Limits{
		sandbox.TooMuchMemory: {Memory: 64 << 20}, sandbox.TooMuchCPU: {CPU: 100 * time.Millisecond},
	} {
		c.Limits = limits
		assert.Equal(t, cause, run(t, c, "-p", "main", "-importcfg", "importcfg", "huge.go").Cause)
	}
	hidden := filepath.Join(t.TempDir(), "hidden.go")
	require.NoError(t, os.WriteFile(hidden, []byte("package main"), 0o644))
	c.Limits = sandbox.Limits{}
	assert.Regexp(t, refused, run(t, c, "-p", "main", hidden).Stdout.String())
}
