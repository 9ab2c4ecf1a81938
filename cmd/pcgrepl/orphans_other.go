//go:build !linux

package main

import "syscall"

// Only Linux lets a process follow the descendants that leave its group.
func dieWithParent(*syscall.SysProcAttr) {}
func adoptOrphans() (stop func())        { return func() {} }
