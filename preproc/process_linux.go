package preproc

import (
	"syscall"
	"unsafe"
)

// dieWithParent has the kernel kill the child when the thread that started it ends, so that the child
// cannot outlive this program.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }

// limitMemory lowers the soft limit on the data of the running process pid to bytes. If that fails,
// the time limit still ends the process.
func limitMemory(pid int, bytes uint64) {
	// The child has inherited our own limit, which must not be raised.
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_DATA, &limit)
	if err != nil || limit.Cur <= bytes {
		return
	}

	// Package syscall has no function for the limits of another process.
	limit.Cur = bytes
	_, _, _ = syscall.RawSyscall6(syscall.SYS_PRLIMIT64, uintptr(pid),
		syscall.RLIMIT_DATA, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
}
