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

// Scripts runs the scripts in testdata. They have two more commands:
//
//	need PROGRAM [ARG]... as Need; with arguments, it must also succeed
//	status N PROGRAM ...  as exec, with the exit status that is expected
func Scripts(t *testing.T, variables ...string) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"status": status, "need": need},
		Condition: func(name string) (bool, error) { return name == "root" && os.Geteuid() == 0, nil },
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, variables...)
			env.Values[scriptKey{}] = env.T()
			return nil
		},
	})
}

type scriptKey struct{}

func need(ts *testscript.TestScript, _ bool, args []string) {
	Need(ts.Value(scriptKey{}).(testing.TB), args[0])
	if len(args) > 1 && ts.Exec(args[0], args[1:]...) != nil {
		Missing(ts.Value(scriptKey{}).(testing.TB), "what this needs: "+strings.Join(args, " "))
	}
}

func status(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}
