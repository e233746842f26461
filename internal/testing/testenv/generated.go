package testenv

import (
	"flag"
	"testing"
)

// Update is the option -update. If it is set, a test writes a generated file or an
// expected output instead of comparing it. go generate runs the tests with this option.
var Update = flag.Bool("update", false, "write generated files and expected output, instead of comparing them")

// Generated fails the test unless the named file holds want. With -update, it writes
// want to the file instead.
func Generated(tb testing.TB, name, want string) {
	tb.Helper()
	if *Update {
		Write(tb, Files{name: want})
		return
	}
	if Read(tb, name) != want {
		tb.Errorf("%s is not current: run go generate ./...", name)
	}
}
