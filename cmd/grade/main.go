// Command grade hands out lock homework and grades it.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// Exit statuses.
const (
	exitPointsLost = 1
	exitError      = 2
)

// errPointsLost ends a command that has already printed what was lost.
var errPointsLost = errors.New("points lost")

func main() { os.Exit(execute()) }

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	switch err := newRootCommand().ExecuteContext(ctx); {
	case err == nil:
		return 0
	case errors.Is(err, errPointsLost):
		return exitPointsLost
	default:
		fmt.Fprintln(os.Stderr, "grade:", err)
		return exitError
	}
}
