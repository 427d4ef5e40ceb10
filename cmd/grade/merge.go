package main

import (
	"github.com/spf13/cobra"

	"lockgrade/grader/class"
	"lockgrade/grader/policy"
	"lockgrade/grader/store"
)

func init() { commands = append(commands, newMergeCommand) }

func newMergeCommand(*globals) *cobra.Command {
	var out, policyFile string
	cmd := &cobra.Command{
		Use:   "merge --out DIR SHARD_DIR...",
		Short: "Join the shards of a class",
		Long: `Copy the results of grade run --shard into DIR, and write the class's reports.

Shards of different assignments or courses are refused. A student who is on the
roster but in no shard is named and gets no score, and the exit status is 2.`,
		Example: "  grade merge --out grades shard-1 shard-2 shard-3",
		Args:    cobra.MinimumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(cmd *cobra.Command, dirs []string) error {
			shards, err := class.OpenShards(dirs)
			if err != nil {
				return err
			}
			s, err := store.Open(out)
			if err != nil {
				return err
			}
			defer s.Close()
			if err := policy.Install(policyFile, out); err != nil {
				return err
			}
			tally, err := shards.MergeInto(s)
			if err != nil {
				return err
			}
			return conclude(cmd.OutOrStdout(), s, tally)
		},
	}
	addOutFlag(cmd, &out)
	addPolicyFlag(cmd, &policyFile)
	return cmd
}
