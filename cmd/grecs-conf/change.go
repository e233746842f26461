package main

import (
	"context"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/edit"
)

func changeHelp(name string) (about, examples string) {
	const common = `
Only that statement's bytes change, in whichever included file holds it.`
	const data = `
Each VALUE is data, and is quoted if need be. Put -- before one that starts with a dash.`
	switch name {
	case "set":
		return `Usage: grecs-conf set [OPTION]... FILE PATH VALUE...
Give a statement new values. If it is missing, it is added, with any blocks around it.` + common + data,
			`  grecs-conf set app.conf .server=web.port 8080
  grecs-conf set --list app.conf .capability mime xversion
  grecs-conf set --dry-run app.conf '.watcher[2].command' 'logger "$file"'`
	case "add":
		return `Usage: grecs-conf add [OPTION]... FILE PATH [VALUE]...
Add one more statement at the end of its block. With no VALUE, add an empty block.` + common + data,
			`  grecs-conf add app.conf .acl=local.allow from 127.0.0.1
  grecs-conf add app.conf .watcher && grecs-conf set app.conf '.watcher[-1].path' /srv`
	}
	return `Usage: grecs-conf unset [OPTION]... FILE PATH
Remove a statement or a block. The exit status is 1 if there is none.` + common,
		`  grecs-conf unset app.conf .server=old
  grecs-conf unset app.conf .alias=q          the alias whose first value is q
  grecs-conf unset --all app.conf '.*.debug'`
}

func change(name string, args []string) int {
	about, examples := changeHelp(name)
	c := cli.New("grecs-conf "+name, about, examples)
	var editor edit.Editor
	var list bool
	if name != "unset" {
		c.Flags.BoolVar(&list, "list", false, "write the values as one list")
	}
	c.Flags.BoolVar(&editor.All, "all", false, "change every match, where PATH has several")
	c.Flags.BoolVarP(&editor.DryRun, "dry-run", "n", false, "show a unified diff, and write nothing")
	read := c.ReadFlags()
	read.CheckFlags()
	c.NegativeOperands = true
	if status, done := c.Parse(args); done {
		return status
	}
	args = c.Flags.Args()
	if problem := changeProblem(name, args, list); problem != "" {
		return c.Misused(problem)
	}
	checker, err := read.Checker()
	if err != nil {
		return c.Fail(err)
	}
	ctx, stop := cli.Context(&checker.Loader)
	defer stop()
	ctx, editor.Loader = checker.Reader(checker.Vetting(ctx, args[0]))
	changes, err := apply(ctx, &editor, name, args, list)
	if !editor.DryRun {
		changes = nil
	}
	return finish(c, diffs(changes), err)
}

func changeProblem(name string, args []string, list bool) string {
	switch {
	case len(args) < 2:
		return "a file and a path are expected"
	case args[0] == cli.Stdin:
		return "standard input cannot be changed in place"
	case name == "unset" && len(args) > 2:
		return "unset takes no values; pick a statement by its value with .keyword=VALUE"
	case name == "set" && len(args) == 2 && !list:
		return "a value is expected after the path"
	}
	if err := pathProblem(args[1]); err != nil {
		return err.Error()
	}
	return ""
}

func apply(ctx context.Context, editor *edit.Editor, name string, args []string, list bool) ([]edit.Change, error) {
	file, path, values := args[0], args[1], edit.Strings(args[2:]...)
	if list {
		values = edit.List(args[2:]...)
	}
	switch name {
	case "set":
		return editor.Set(ctx, file, path, values)
	case "add":
		return editor.Add(ctx, file, path, values)
	}
	return editor.Unset(ctx, file, path)
}

func diffs(changes []edit.Change) string {
	var out strings.Builder
	for _, change := range changes {
		out.WriteString(change.Diff())
	}
	return out.String()
}
