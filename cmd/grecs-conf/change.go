package main

import (
	"context"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/edit"
)

func changeHelp(name string) (about, examples string) {
	const common = `
Nothing else in the file changes. If the statement is in an included file, that file is changed.`
	const data = `
Each VALUE is taken literally, and quoted if necessary. Put -- before one that starts with a dash.`
	switch name {
	case "set":
		return `Usage: grecs-conf set [OPTION]... FILE PATH VALUE...
Give a statement new values. If it is missing, it is added, with any blocks around it.` + common + data,
			`  grecs-conf set app.conf .server=web.port 8080
  grecs-conf set --list app.conf .capability mime xversion
  grecs-conf set --dry-run app.conf '.watcher[2].command' 'logger "$file"'
  grecs-conf set -v --daemon=dicod dicod.conf '.database[name=wn].visible' no`
	case "add":
		return `Usage: grecs-conf add [OPTION]... FILE PATH [VALUE]...
Add a statement at the end of its block, even if it has one already. With no VALUE, add a block.` + common + data,
			`  grecs-conf add app.conf .acl=local.allow from 127.0.0.1
  grecs-conf add --before=.acl=local.deny app.conf .acl=local.allow from ::1
  grecs-conf add --item app.conf .capability mime
  grecs-conf add --unique dicod.conf '.database[name=wn][handler=wordnet]'
  grecs-conf add app.conf .watcher && grecs-conf set app.conf '.watcher[-1].path' /srv`
	}
	return `Usage: grecs-conf unset [OPTION]... FILE PATH
Remove a statement or a block. The exit status is 1 if there is none.` + common,
		`  grecs-conf unset app.conf .server=old
  grecs-conf unset app.conf .alias=q          the alias whose first value is q
  grecs-conf unset --all app.conf '.*.debug'`
}

// changer is one run of set, add or unset.
type changer struct {
	*cli.Command
	name    string
	editor  edit.Editor
	removed []string

	list, items, verbose bool
}

func newChange(name string) (*cli.Command, func() int) {
	about, examples := changeHelp(name)
	c := &changer{Command: cli.New("grecs-conf "+name, about, examples), name: name}
	read := c.define()
	return c.Command, func() int { return c.run(read) }
}

func (c *changer) run(read *cli.ReadFlags) int {
	if problem := c.problem(c.Flags.Args()); problem != "" {
		return c.UsageFailure(problem)
	}
	targets, err := resolve(read, c.Flags.Arg(0))
	if err != nil {
		return c.Fail(err)
	}
	ctx, stop := cli.Context(targets...)
	defer stop()
	c.editor.Loader, c.editor.AllowOldErrors = targets[0].Loader(), true
	changes, err := c.apply(ctx, targets[0].Input.Name, c.Flags.Arg(1), c.Flags.Args()[2:])
	var out strings.Builder
	for _, change := range changes {
		if c.editor.DryRun {
			out.WriteString(change.Diff())
		}
		if c.verbose {
			out.WriteString("changed " + change.Name + "\n")
		}
	}
	return finish(c.Command, out.String(), err)
}

func (c *changer) define() *cli.ReadFlags {
	if c.name == "unset" {
		c.Flags.StringArrayVar(&c.removed, "item", nil, "remove only `VALUE` from the statement's list; may be repeated")
		c.Flags.BoolVar(&c.editor.IfPresent, "if-present", false, "succeed if there is nothing to remove")
	} else {
		c.Flags.BoolVar(&c.list, "list", false, "write the values as one list")
	}
	if c.name == "add" {
		c.Flags.BoolVar(&c.items, "item", false, "add the values to the statement's list, unless they are in it")
		c.Flags.BoolVar(&c.editor.Unique, "unique", false, "do nothing if the statement or block is there already")
		c.Flags.StringVar(&c.editor.Before, "before", "", "put the new statement above the one at `PATH` and its comments")
		c.Flags.StringVar(&c.editor.After, "after", "", "put the new statement below the one at `PATH`")
	}
	c.Flags.BoolVar(&c.editor.All, "all", false, "if PATH matches several statements, change them all")
	c.Flags.BoolVarP(&c.editor.DryRun, "dry-run", "n", false, "show a unified diff, and write nothing")
	c.Flags.BoolVarP(&c.verbose, "verbose", "v", false, "print 'changed FILE' for each file that changes")
	c.NegativeOperands = true
	read := c.ReadFlags()
	read.CheckFlags()
	return read
}

func (c *changer) problem(args []string) string {
	switch {
	case len(args) < 2:
		return "give a file and a path"
	case args[0] == cli.Stdin:
		return "standard input cannot be changed in place; give the name of a file"
	case c.name == "unset" && len(args) > 2:
		return "unset takes no values; to select a statement by its value, write .keyword=VALUE"
	case c.Flags.Changed("before") && c.Flags.Changed("after"):
		return "--before cannot be used with --after"
	case c.items && c.list:
		return "--item cannot be used with --list"
	case (c.name == "set" || c.items) && len(args) == 2 && !c.list:
		return "give a value after the path"
	}
	paths := []string{args[1]}
	if c.Flags.Changed("before") || c.Flags.Changed("after") {
		paths = append(paths, c.editor.Before+c.editor.After)
	}
	for _, path := range paths {
		if err := pathProblem(path); err != nil {
			return err.Error()
		}
	}
	return ""
}

func (c *changer) apply(ctx context.Context, file, path string, texts []string) ([]edit.Change, error) {
	values := edit.Strings(texts...)
	if c.list {
		values = edit.List(texts...)
	}
	switch {
	case c.name == "set":
		return c.editor.Set(ctx, file, path, values)
	case c.items:
		return c.editor.AddItems(ctx, file, path, texts...)
	case c.name == "add":
		return c.editor.Add(ctx, file, path, values)
	case c.removed != nil:
		return c.editor.RemoveItems(ctx, file, path, c.removed...)
	}
	return c.editor.Unset(ctx, file, path)
}
