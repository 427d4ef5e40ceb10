package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"lockgrade/grader/course"
	"lockgrade/grader/judge"
)

func init() { commands = append(commands, newDoctorCommand) }

func newDoctorCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check that this machine can grade, and say what to install",
		Long: `Look for Go, a C compiler, git, the sandbox and the cache, and then grade one
reference solution as a trial. That also compiles the checks, if they are not cached.

The exit status is 0 if this machine can grade, and 2 if not.`,
		Example:           "  grade doctor",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := course.Load(g.courseDir)
			if err != nil {
				return err
			}
			a, err := c.Assignment(c.Names()[0])
			if err != nil {
				return err
			}
			var missing []string
			judge.Diagnose(cmd.Context(), a, func(d judge.Diagnosis) {
				word, text := "ok", d.Found
				if d.Problem != nil {
					word, text = "warn", d.Problem.Error()
					if !d.Optional {
						word, missing = "FAIL", append(missing, d.Name)
					}
				}
				fmt.Fprintf(cmd.OutOrStdout(), "%-4s  %-10s  %s\n", word, d.Name, text)
			})
			if len(missing) > 0 {
				return fmt.Errorf("this machine cannot grade yet; see above under %s", strings.Join(missing, " and "))
			}
			return nil
		},
	}
}
