//go:build !unix

package main

import "os/exec"

// stopWithChildren has no process groups to use here, so a timeout ends the command alone.
func stopWithChildren(*exec.Cmd) {}
