// Package fmt stands in for the functions of the standard fmt that print.
package fmt

import "lockgrade/grader/explore/sim"

func Print(...any) (int, error) {
	sim.Print()
	return 0, nil
}

func Printf(string, ...any) (int, error) { return Print() }
func Println(...any) (int, error)        { return Print() }
