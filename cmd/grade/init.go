package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"lockgrade/grader/course"
	"lockgrade/grader/handout"
)

func init() { commands = append(commands, newInitCommand) }

func newInitCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Write the course out for editing",
		Long: `Write the course in DIR: the manifests, handout texts, skeletons and solutions.
Edit it, check it with grade verify, and give --course DIR to the other commands.
If DIR has a different file by any of the course's names, nothing is written.`,
		Example: `  grade init my-course
  grade verify --course my-course`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := course.Load(g.courseDir)
			if err != nil {
				return err
			}
			if err := handout.WriteCourse(c, args[0]); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote the course in %s; start at its README.md. It holds the solutions, so keep it from students.\n", args[0])
			return err
		},
	}
}
