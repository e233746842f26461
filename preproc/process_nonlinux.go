//go:build unix && !linux

package preproc

import "syscall"

// dieWithParent has no portable counterpart outside Linux.
func dieWithParent(*syscall.SysProcAttr) {}
