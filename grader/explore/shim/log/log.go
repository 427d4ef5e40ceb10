// Package log stands in for the functions of the standard log that print.
package log

import (
	"fmt"

	"lockgrade/grader/explore/sim"
)

func Print(...any)          { sim.Print() }
func Printf(string, ...any) { sim.Print() }
func Println(...any)        { sim.Print() }

func Fatal(v ...any)                 { sim.Die("exit by log.Fatal: " + fmt.Sprint(v...)) }
func Fatalf(format string, v ...any) { Fatal(fmt.Sprintf(format, v...)) }
func Fatalln(v ...any)               { Fatal(fmt.Sprintln(v...)) }

func Panic(v ...any)                 { panic(fmt.Sprint(v...)) }
func Panicf(format string, v ...any) { panic(fmt.Sprintf(format, v...)) }
func Panicln(v ...any)               { panic(fmt.Sprintln(v...)) }
