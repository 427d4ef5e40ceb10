//go:build !race

package crew

func hideSync() {}

func showSync() {}

// Races returns how many races this process has reported, and whether it was
// built with the race detector.
func Races() (n int, detecting bool) { return 0, false }
