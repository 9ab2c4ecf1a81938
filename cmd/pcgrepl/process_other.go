//go:build !unix

package main

import (
	"os"
	"os/exec"
)

var stopSignals = []os.Signal{os.Interrupt}

// There are no process groups to use here, so a timeout ends the command alone.
func stopWithChildren(*exec.Cmd) {}
func stopChildren(*exec.Cmd)     {}
