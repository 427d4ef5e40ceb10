//go:build race

package crew

import "runtime"

func hideSync() { runtime.RaceDisable() }

func showSync() { runtime.RaceEnable() }

// Races returns how many races this process has reported, and whether it was
// built with the race detector.
func Races() (n int, detecting bool) { return runtime.RaceErrors(), true }
