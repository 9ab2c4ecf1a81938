//go:build unix

package main

import (
	"os"
	"os/exec"
	"syscall"
)

// stopSignals are those after which no process may be left running.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE}

// stopWithChildren makes a timeout end the processes that the command started, too.
func stopWithChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	dieWithParent(command.SysProcAttr)
}

// stopChildren ends what a command that has exited left running in its group, and reaps those that were adopted.
func stopChildren(command *exec.Cmd) {
	for err := command.Cancel(); err == nil || err == syscall.EINTR; { //nolint:errorlint // a bare errno
		_, err = syscall.Wait4(-command.Process.Pid, nil, 0, nil)
	}
}
