package fetch

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/pem"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	sshserver "github.com/gliderlabs/ssh"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"
	"golang.org/x/crypto/ssh/knownhosts"

	"lockgrade/grader/fetch/gittest"
)

type key struct {
	private ed25519.PrivateKey
	ssh.Signer
}

func newKey(t *testing.T) key {
	_, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	signer, err := ssh.NewSignerFromKey(private)
	require.NoError(t, err)
	return key{private, signer}
}

// save writes the key to .ssh/id_ed25519 in a new folder.
func (k key) save(t *testing.T, passphrase string) string {
	block, err := ssh.MarshalPrivateKey(k.private, "")
	if passphrase != "" {
		block, err = ssh.MarshalPrivateKeyWithPassphrase(k.private, "", []byte(passphrase))
	}
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), ".ssh", "id_ed25519")
	require.NoError(t, os.Mkdir(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, pem.EncodeToMemory(block), 0o600))
	return path
}

func trust(t *testing.T, address string, host key) {
	path := filepath.Join(t.TempDir(), "known_hosts")
	require.NoError(t, os.WriteFile(path, []byte(knownhosts.Line([]string{address}, host.PublicKey())+"\n"), 0o600))
	t.Setenv("SSH_KNOWN_HOSTS", path)
}

// serveSSH serves root to the holder of one key. Like real servers it has
// several host keys, of which known_hosts has not the one that Go prefers.
func serveSSH(t *testing.T, root string, allowed key) string {
	server := &sshserver.Server{
		PublicKeyHandler: func(_ sshserver.Context, k sshserver.PublicKey) bool {
			return sshserver.KeysEqual(k, allowed.PublicKey())
		},
		Handler: func(s sshserver.Session) {
			cmd := exec.CommandContext(s.Context(), "git", "upload-pack", filepath.Join(root, s.Command()[1]))
			cmd.Stdout, cmd.Stderr = s, s.Stderr()
			stdin, err := cmd.StdinPipe()
			if assert.NoError(t, err) {
				go func() { _, _ = io.Copy(stdin, s); stdin.Close() }()
				_ = cmd.Run()
				_ = s.Exit(cmd.ProcessState.ExitCode())
			}
		},
	}
	preferred, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	signer, err := ssh.NewSignerFromKey(preferred)
	require.NoError(t, err)
	host := newKey(t)
	server.AddHostKey(signer)
	server.AddHostKey(host)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = errors.Join(server.Close(), listener.Close()) })
	trust(t, listener.Addr().String(), host)
	return "ssh://git@" + listener.Addr().String()
}

func serveAgent(t *testing.T, k key) {
	keys := agent.NewKeyring()
	require.NoError(t, keys.Add(agent.AddedKey{PrivateKey: k.private}))
	t.Chdir(t.TempDir()) // a socket's path must be short
	listener, err := net.Listen("unix", "agent")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_ = agent.ServeAgent(keys, conn)
		}
	}()
	t.Setenv("SSH_AUTH_SOCK", "agent")
}

func TestSSH(t *testing.T) {
	root, ours := t.TempDir(), newKey(t)
	commit := gittest.Init(t, filepath.Join(root, "repo")).Commit(work)
	address := serveSSH(t, root, ours) + "/repo"
	succeeds := func(t *testing.T, o Options) {
		got, err := get(t, newClient(t, o), address, "")
		require.NoError(t, err)
		assert.Equal(t, commit, got.Commit)
	}
	fails := func(t *testing.T, o Options, words string) {
		_, err := get(t, newClient(t, o), address, "")
		requireOurs(t, err, words)
	}
	t.Run("agent", func(t *testing.T) {
		serveAgent(t, ours)
		succeeds(t, Options{SSHKey: newKey(t).save(t, "")})
	})
	t.Run("key in the home folder", func(t *testing.T) {
		t.Setenv("HOME", filepath.Dir(filepath.Dir(ours.save(t, ""))))
		succeeds(t, Options{})
	})
	t.Run("passphrase", func(t *testing.T) {
		o := Options{SSHKey: ours.save(t, "open sesame")}
		_, err := New(o)
		require.ErrorContains(t, err, "add it to ssh-agent, or set LOCKGRADE_SSH_PASSPHRASE")
		t.Setenv(passphraseVariable, "open sesame")
		succeeds(t, o)
	})
	t.Run("no key", func(t *testing.T) { fails(t, Options{}, "we have no SSH key") })
	t.Run("wrong key", func(t *testing.T) { fails(t, Options{SSHKey: newKey(t).save(t, "")}, "rejected our SSH keys") })
	t.Run("unknown host", func(t *testing.T) {
		trust(t, "other.example", newKey(t))
		fails(t, Options{SSHKey: ours.save(t, "")}, "is unknown: connect to it once")
	})
	t.Run("changed host key", func(t *testing.T) {
		trust(t, Parse(address, "").Host(), newKey(t))
		fails(t, Options{SSHKey: ours.save(t, "")}, "is not the one in known_hosts")
	})
}
