package main

import (
	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"lockgrade/grader/class"
	"lockgrade/grader/demo"
	"lockgrade/grader/sandbox"
)

func init() { commands = append(commands, newDemoCommand) }

func newDemoCommand(g *globals) *cobra.Command {
	f := runFlags{class: class.Options{Jobs: defaultJobs()}}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Make a sample class of git repos and grade it",
		Long: `Make git repos for eight made-up students, with right, wrong, half-done and
broken work on ` + demo.Assignment + `, and grade them as grade run does.

The repos and their roster stay in DIR/demo-class. Change one, commit, and run
the demo again to see a regrade.`,
		Example: `  grade demo
  grade demo --out /tmp/demo`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			a, err := g.assignment(demo.Assignment)
			if err != nil {
				return err
			}
			if f.Path, err = demo.Make(a, f.out); err != nil {
				return err
			}
			logrus.Infof("This is the same as: grade run %s --roster %s --out %s", a.Name, f.Path, f.out)
			if err := sandbox.Available(); err != nil {
				logrus.Warnf("The samples are grade's own, so they run unconfined (%v). A real class would need --no-sandbox here.", err)
				f.noSandbox = true
			}
			return f.run(cmd, g, a)
		},
	}
	cmd.Flags().StringVar(&f.out, "out", "demo-out", "put the class and its grades in `DIR`")
	cobra.CheckErr(cmd.MarkFlagDirname("out"))
	return cmd
}
