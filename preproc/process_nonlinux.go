//go:build !linux

package preproc

import "syscall"

// dieWithParent does nothing, since there is no portable way to do it outside Linux.
func dieWithParent(*syscall.SysProcAttr) {}

// limitMemory does nothing, since there is no portable way to do it outside Linux.
func limitMemory(int, uint64) {}
