package inspect

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/tree"
)

// A daemon's struct can be loaded with any loader, and its validators get only a node. The functions here
// let a daemon's loader leave facts on the job of a load, where the validators find them through that node.

// SetRelease records the release that a load is for. Call it from the loader's Check.
//
// A Loader has no field for the release, and adding one would export it. Its Syntax
// would not do either, since a program may replace that and keep the release.
func SetRelease(root *tree.Node, version string) {
	if job := engine.JobOf((*ast.Node)(root)); job != nil {
		job.DaemonRelease = version
	}
}

// ReleaseOf returns the release that the load of a node is for, or "" if it has none.
func ReleaseOf(n *tree.Node) string {
	if job := engine.JobOf((*ast.Node)(n)); job != nil {
		return job.DaemonRelease
	}
	return ""
}

// SetForPort records that a load is for a port of the daemon. Call it from the loader's Check.
func SetForPort(root *tree.Node) {
	if job := engine.JobOf((*ast.Node)(root)); job != nil {
		job.ForPort = true
	}
}

// IsForPort reports whether SetForPort was called for the load of a node.
func IsForPort(n *tree.Node) bool {
	job := engine.JobOf((*ast.Node)(n))
	return job != nil && job.ForPort
}

// OnMachine gives the load of the node n its checks of this machine, which run only if the loader asks for them.
// check gets the version of the release whose rules apply, or "".
func OnMachine(n *tree.Node, check func(version string) error) {
	if job := engine.JobOf((*ast.Node)(n)); job != nil {
		job.MachineCheck = func() error { return check(cmp.Or(job.MachineRelease, job.DaemonRelease)) }
	}
}

// ChecksMachine reports whether the loader of the node n has asked for the checks of this machine.
func ChecksMachine(n *tree.Node) bool {
	job := engine.JobOf((*ast.Node)(n))
	return job != nil && job.CheckMachine
}

// ProgramOf returns the program whose part of a shared file a node is being loaded for, or "".
func ProgramOf(n *tree.Node) string {
	if job := engine.JobOf((*ast.Node)(n)); job != nil {
		return job.Language.Program
	}
	return ""
}

// OncePerLoad returns the result of compute, which it calls only once in a load for the block that holds n.
// The validators of that block's children share the result.
func OncePerLoad[T any](n *tree.Node, compute func() T) T {
	type key struct{ parent *tree.Node }
	job := engine.JobOf((*ast.Node)(n))
	if job == nil {
		return compute()
	}

	if job.Parses == nil {
		job.Parses = new(engine.Snapshot)
	}
	value, _ := engine.Once(job.Parses, key{parent: n.Parent()}, func() (T, error) { return compute(), nil })
	return value
}
