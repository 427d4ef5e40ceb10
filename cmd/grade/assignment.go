package main

import (
	"github.com/spf13/cobra"

	"lockgrade/grader/course"
)

// assignment loads an assignment from the course that the flags name.
func (g *globals) assignment(name string) (*course.Assignment, error) {
	c, err := course.Load(g.courseDir)
	if err != nil {
		return nil, err
	}
	return c.Assignment(name)
}

// completeAssignment completes an assignment's name, and then folders.
func completeAssignment(g *globals) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveFilterDirs
		}
		c, err := course.Load(g.courseDir)
		if err != nil {
			return nil, cobra.ShellCompDirectiveError
		}
		return c.Names(), cobra.ShellCompDirectiveNoFileComp
	}
}
