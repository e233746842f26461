package testenv

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Scripts runs the testscript files in the directory testdata. Each script gets the
// variables, which have the form NAME=VALUE.
//
// Besides what testscript offers, a script has the condition [root], which holds for
// the superuser, and these commands:
//
//	need PROGRAM [ARG]...      is like Need; with arguments, the program must also succeed
//	status N PROGRAM [ARG]...  is like exec, but the program must exit with the status N
func Scripts(t *testing.T, variables ...string) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds: map[string]func(ts *testscript.TestScript, negated bool, args []string){
			"need":   needCommand,
			"status": statusCommand,
		},
		Condition: func(name string) (bool, error) {
			return name == "root" && os.Geteuid() == 0, nil
		},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, variables...)
			env.Values[subtestKey{}] = env.T()
			return nil
		},
	})
}

// subtestKey is the key of a script's own subtest among the script's values. needCommand
// uses the subtest to skip only that script.
type subtestKey struct{}

// needCommand runs the line "need PROGRAM [ARG]..." of a script.
func needCommand(ts *testscript.TestScript, _ bool, args []string) {
	subtest := ts.Value(subtestKey{}).(testing.TB)
	program, programArgs := args[0], args[1:]

	Need(subtest, program)
	if len(programArgs) == 0 {
		return
	}
	if err := ts.Exec(program, programArgs...); err != nil {
		Missing(subtest, "what this needs: "+strings.Join(args, " "))
	}
}

// statusCommand runs the line "status N PROGRAM [ARG]..." of a script.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	want, command := args[0], args[1:]

	got := 0
	err := ts.Exec(command[0], command[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}

	if strconv.Itoa(got) != want {
		ts.Fatalf("exit status %d, want %s", got, want)
	}
}
