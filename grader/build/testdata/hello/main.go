// Command hello is the program of a library in tests.
package main

func main() { print("hello") }
