package cluster

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"lockgrade/grader/fetch"
)

// slurm runs Slurm's commands on the job of one folder.
type slurm struct {
	// jobName follows from the folder, so a later run finds the job even if
	// the one that submitted it died before it learned the job's number.
	jobName string
}

func findSlurm(dir string) (slurm, error) {
	for _, program := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(program); err != nil {
			return slurm{}, fmt.Errorf("--slurm needs %s on PATH: run grade on the cluster's login node", program)
		}
	}
	sum := sha256.Sum256([]byte(dir))
	return slurm{fmt.Sprintf("grade-%x", sum[:6])}, nil
}

// submit returns the job's number.
func (s slurm) submit(ctx context.Context, f folder, tasks int, o Options) (string, error) {
	args := slices.Concat([]string{
		"--nodes=1", "--ntasks=1", fmt.Sprint("--cpus-per-task=", o.Cores), "--hint=nomultithread",
	}, o.SbatchArgs, []string{
		"--parsable", fmt.Sprint("--array=1-", tasks), "--job-name=" + s.jobName,
		"--chdir=" + string(f), "--output=" + folder(strings.ReplaceAll(string(f), "%", "%%")).log("%A", "%a"),
		f.path(scriptFile), f.path(programFile),
	}, o.Command, []string{string(f)})
	out, err := command(ctx, "sbatch", args...)
	id, _, _ := strings.Cut(out, ";") // the cluster's name may follow
	return id, err
}

// running reports whether any task is queued or at work.
func (s slurm) running(ctx context.Context) (bool, error) {
	out, err := command(ctx, "squeue", "--all", "--noheader", "--format=%i", "--name="+s.jobName, s.user())
	return out != "", err
}

func (s slurm) cancel(ctx context.Context) error {
	_, err := command(ctx, "scancel", "--name="+s.jobName, s.user())
	return err
}

func (slurm) user() string { return fmt.Sprint("--user=", os.Getuid()) }

// command runs a program without our secrets, since sbatch hands its
// environment to the tasks, and without the user's filters on jobs.
func command(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(fetch.SecretVariables, name) || name == "SSH_AUTH_SOCK" ||
			strings.HasPrefix(name, "SQUEUE_") || strings.HasPrefix(name, "SCANCEL_")
	})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(bytes.TrimSpace(out)), nil
}
