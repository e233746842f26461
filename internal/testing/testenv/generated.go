package testenv

import (
	"flag"
	"testing"
)

// Update is the option -update, with which a test writes a generated file or an
// expected output instead of comparing it. go generate runs the tests that way.
var Update = flag.Bool("update", false, "write generated files and expected output, instead of comparing them")

// Generated fails the test unless a file holds want. With -update it writes the file.
func Generated(tb testing.TB, name, want string) {
	tb.Helper()
	if *Update {
		Write(tb, Files{name: want})
	} else if Read(tb, name) != want {
		tb.Errorf("%s is not current: run go generate ./...", name)
	}
}
