package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"lockgrade/grader/class"
	"lockgrade/grader/report"
	"lockgrade/grader/store"
)

func init() { commands = append(commands, newCollectCommand) }

func newCollectCommand(g *globals) *cobra.Command {
	var f rosterFlags
	cmd := &cobra.Command{
		Use:   "collect ASSIGNMENT --roster FILE --out DIR",
		Short: "Record each repo's commit, with a time that students cannot forge",
		Long: `Record in DIR the commit that each repo is at now, and keep its source. No
student's code is run. grade run then grades those commits, and takes the time
at which each was first collected as its submission time.

Collect at the deadline, and again at the end of each late day.`,
		Example: `  grade collect hw2-spin --roster roster.csv --out grades
  grade run hw2-spin --roster roster.csv --out grades`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeAssignment(g),
		RunE: func(cmd *cobra.Command, args []string) error {
			now := time.Now().Truncate(time.Second)
			a, err := g.assignment(args[0])
			if err != nil {
				return err
			}
			s, err := store.Open(f.out)
			if err != nil {
				return err
			}
			defer s.Close()
			c, err := f.load(s)
			if err != nil {
				return err
			}
			rows, err := c.Collect(cmd.Context(), s, a, now, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			return printCollected(cmd.OutOrStdout(), rows)
		},
	}
	f.addTo(cmd)
	return cmd
}

func printCollected(w io.Writer, rows []class.Collected) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "id\tcommit\tfirst seen\tstatus")
	var missed []string
	for _, row := range rows {
		commit, seen, status := "-", "-", "unchanged"
		if row.Commit != "" {
			commit, seen = fmt.Sprintf("%.12s", row.Commit), row.FirstSeen.Local().Format("2006-01-02 15:04:05 MST")
		}
		switch {
		case row.Ours:
			status, missed = "not collected: "+row.Err.Error(), append(missed, row.Student)
		case row.Err != nil:
			status = "repo-problem: " + row.Err.Error()
		case row.New:
			status = "new"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", report.Plain(row.Student), commit, seen, report.Plain(status))
	}
	return errors.Join(table.Flush(), unfinished("were not collected", missed))
}
