package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lockgrade/grader/bench"
	"lockgrade/grader/course"
	"lockgrade/grader/judge"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/reference/waiting"
)

func init() { commands = append(commands, newBenchCommand) }

func newBenchCommand(g *globals) *cobra.Command {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	options := bench.Flags(flags)
	var parts []string
	cmd := &cobra.Command{
		Use:   "bench [ASSIGNMENT [DIR]]",
		Short: "Measure locks, and plot the figures",
		Long: `Measure the work in DIR, or else the references of an assignment or of the whole
course, beside sync.Mutex and sync.RWMutex. Nothing is graded.

The exit status is 1 if a part could not be measured; the report says why. Where
there is no sandbox, the code runs without one.`,
		Example: `  grade bench hw2-spin ada --out figures
  grade bench --part exchange,ttas,ticket,mcs --out slides
  grade bench hw3-queue --section locks --format benchstat > old.txt`,
		Args:              cobra.MaximumNArgs(2),
		ValidArgsFunction: completeAssignment(g),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := options.Check(); err != nil {
				return err
			}
			b := &benchRun{options: options, Job: bench.Job{Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr(), Strategies: strategies()}}
			defer b.close()
			if err := b.addAll(cmd.Context(), g, args, parts); err != nil {
				return err
			}
			err := bench.Run(cmd.Context(), options, b.Job)
			if errors.Is(err, bench.ErrIncomplete) {
				return errPointsLost
			}
			return err
		},
	}
	cmd.Flags().AddGoFlagSet(flags)
	cmd.Flags().StringSliceVar(&parts, "part", nil, "measure only `PART`; may be repeated")
	var sections []string
	for _, section := range bench.Sections() {
		sections = append(sections, string(section))
	}
	for name, complete := range map[string]cobra.CompletionFunc{
		"part":    completePart(g),
		"format":  cobra.FixedCompletions(bench.Formats(), cobra.ShellCompDirectiveNoFileComp),
		"section": cobra.FixedCompletions(sections, cobra.ShellCompDirectiveNoFileComp),
		"out":     cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	} {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, complete))
	}
	return cmd
}

func strategies() []bench.Strategy {
	var all []bench.Strategy
	for _, s := range waiting.Strategies() {
		all = append(all, bench.Strategy{Name: s.Name, New: func(spec.Size) spec.Lock {
			m := s.New()
			return spec.Lock{Lock: m.Lock, Unlock: m.Unlock}
		}})
	}
	return all
}

// A benchRun is a job, and the judges that build and run its subjects.
type benchRun struct {
	bench.Job
	options *bench.Options
	judges  []*judge.Judge
}

func (b *benchRun) close() {
	for _, j := range b.judges {
		j.Close()
	}
}

// addAll adds the parts that the arguments and --part name.
func (b *benchRun) addAll(ctx context.Context, g *globals, args, only []string) error {
	c, err := course.Load(g.courseDir)
	if err != nil {
		return err
	}
	names := c.Names()
	if b.Title = "The reference locks"; len(args) > 0 {
		names, b.Title = args[:1], "The reference locks of "+args[0]
	}
	var known []string
	for _, name := range names {
		a, err := c.Assignment(name)
		if err != nil {
			return err
		}
		repo := judge.Solution(a)
		if len(args) == 2 {
			if repo, err = source.ReadDir(args[1]); err != nil {
				return err
			}
			b.Title = fmt.Sprintf("The locks of %s in %s", a.Name, args[1])
		}
		var chosen []course.Part
		var all []string
		for _, part := range a.Parts {
			all = append(all, part.Name)
			if part.Kind == spec.KindTests {
				continue
			}
			if known = append(known, part.Name); len(only) == 0 || slices.Contains(only, part.Name) {
				chosen = append(chosen, part)
			}
		}
		// A folder with no work in it is one error, and not one for each part.
		if _, err := source.Normalize(repo, all); err != nil {
			return err
		}
		if err := b.add(ctx, a, repo, chosen); err != nil {
			return err
		}
	}
	for _, name := range only {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no lock %q to measure; choose from %s", name, strings.Join(known, ", "))
		}
	}
	if len(known) == 0 {
		return fmt.Errorf("%s has no lock to measure", strings.Join(names, ", "))
	}
	return nil
}

func (b *benchRun) add(ctx context.Context, a *course.Assignment, repo source.Files, parts []course.Part) error {
	if len(parts) == 0 || !b.options.Wants(bench.Locks) && !b.options.Wants(bench.Simulated) {
		return nil
	}
	j, err := ownJudge(ctx, a, judge.Options{})
	if err != nil {
		return err
	}
	b.judges = append(b.judges, j)
	for _, part := range parts {
		b.Subjects = append(b.Subjects, bench.Subject{Part: part.Part, Group: a.Name, Run: func(ctx context.Context, argument string) ([]byte, error) {
			return j.Drive(ctx, repo, part, judge.Driver{Main: bench.MainSource, Args: []string{argument}, Busy: b.options.Duration()})
		}})
	}
	return nil
}
