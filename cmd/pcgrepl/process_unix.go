//go:build unix

package main

import (
	"os/exec"
	"syscall"
)

// stopWithChildren makes a timeout end the processes that the command started, too.
func stopWithChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
