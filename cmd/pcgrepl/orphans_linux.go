package main

import (
	"os"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// adoptOrphans makes this process the parent of any descendant that loses its own, as a daemon does.
// The result ends them all, and must be called while no command runs.
func adoptOrphans() (stop func()) {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // without it there are only none to find
	// A shell that ran this program with exec may have left it children of its own.
	inherited := children()
	return func() {
		for ended := true; ended; {
			ended = false
			for pid := range children() {
				if !inherited[pid] && syscall.Kill(pid, syscall.SIGKILL) == nil {
					_, _ = syscall.Wait4(pid, nil, 0, nil)
					ended = true
				}
			}
		}
	}
}

func children() map[int]bool {
	found := map[int]bool{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			status, _ := os.ReadFile("/proc/" + entry.Name() + "/status")
			if strings.Contains(string(status), "\nPPid:\t"+strconv.Itoa(os.Getpid())+"\n") {
				found[pid] = true
			}
		}
	}
	return found
}
