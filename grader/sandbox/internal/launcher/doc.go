// Package launcher is the step between starting a process and running the
// untrusted program in it. Go runs no code of ours between fork and exec, so
// the sandbox starts the current binary again under the name Name. This package
// then takes the process over, restricts it, and executes the program.
//
// It does so from its init function, and imports only syscall and unsafe. Go
// initializes packages in the order of their paths as soon as their imports
// allow, which puts this one before os and time, and so before the start-up
// work of every large library in the binary. An import could undo that.
package launcher

// Name is the launcher's argv[0]. The program's path and arguments follow it.
const Name = "lockgrade-sandbox-launcher"
