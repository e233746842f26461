//go:build unix

package edit_test

import (
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// Most tests of this package write a main file called "t" into a new working
// directory, and change it with a command. A command is an operation, a path and
// any values, with '|' between them:
//
//	set|.a|1|2           Set gives the statement a the values 1 and 2
//	list|.a|1|2          Set gives it the list (1, 2)
//	add|.a|1             Add
//	add-items|.a|1       AddItems
//	remove-items|.a|1    RemoveItems
//	unset|.a             Unset

// apply runs a command on the file "t".
func apply(t *testing.T, editor edit.Editor, command string) error {
	t.Helper()
	words := strings.Split(command, "|")
	operation, path, values := words[0], words[1], words[2:]

	var err error
	switch operation {
	case "set":
		_, err = editor.Set(t.Context(), "t", path, edit.Strings(values...))
	case "list":
		_, err = editor.Set(t.Context(), "t", path, edit.List(values...))
	case "add":
		_, err = editor.Add(t.Context(), "t", path, edit.Strings(values...))
	case "add-items":
		_, err = editor.AddItems(t.Context(), "t", path, values...)
	case "remove-items":
		_, err = editor.RemoveItems(t.Context(), "t", path, values...)
	case "unset":
		_, err = editor.Unset(t.Context(), "t", path)
	default:
		t.Fatalf("there is no operation %q", operation)
	}
	return err
}

// applyWithWarnings runs a command with the default options. It returns the
// warnings, followed by any errors.
func applyWithWarnings(t *testing.T, command string) error {
	t.Helper()
	var warnings diag.List
	loader := grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
	err := apply(t, edit.Editor{Loader: &loader}, command)
	return append(warnings, diag.From(err)...)
}

// An editCase is a command, and what it must do to a file.
type editCase struct {
	text    string // the file before the command
	command string
	result  string // the file afterwards, unless refusal is set

	// refusal, if set, says that the command must fail and leave the file as it was.
	// Each of its lines is the pattern of one diagnostic.
	refusal string
}

// checkEdits runs each case as a subtest, with the options of editor.
func checkEdits(t *testing.T, editor edit.Editor, cases []editCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.command+" on "+c.text, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": c.text})
			err := apply(t, editor, c.command)

			if c.refusal != "" {
				testenv.Diagnostics(t, err, strings.Split(c.refusal, "\n")...)
				testenv.Equal(t, testenv.Read(t, "t"), c.text)
				return
			}
			testenv.Check(t, err)
			testenv.Equal(t, testenv.Read(t, "t"), c.result)
		})
	}
}
