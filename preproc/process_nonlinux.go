//go:build !linux

package preproc

import "syscall"

// These have no portable counterparts outside Linux.

func dieWithParent(*syscall.SysProcAttr) {}

func limitMemory(int, uint64) {}
