package main

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/report"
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

func newChange(name string) (*cli.Command, func() int) {
	about, examples := changeHelp(name)
	c := cli.New("grecs-conf "+name, about, examples)
	line := newEditLine(name, c)
	w := newWriter(c)
	if name != "unset" {
		w.offerCreate()
		c.SecretFollows = endsInSecretPath
	}
	return c, func() int {
		args := c.Flags.Args()
		if len(args) < 2 {
			return c.UsageFailure("give a file and a path")
		}
		if len(line.removed) > 0 && isInOrderOfAdd(line.removed[len(line.removed)-1], args[0]) {
			return c.UsageFailure(fileedit.SwappedItemHint)
		}
		if namesSeveralFiles(args) {
			return c.UsageFailure(report.Quote(args[1]) + " is a file, but " + name +
				" takes one file and then a path; to change several files, use grecs-conf apply")
		}
		edit, err := line.editOf(args[1], args[2:])
		if err != nil {
			return c.UsageFailure(err.Error())
		}
		return w.write(args[:1], []fileedit.Edit{edit})
	}
}

// endsInSecretPath reports whether the operands FILE PATH have been given, and the
// path has a keyword that is secret for any daemon. The options, which say which
// daemon it is, have not been read at that point.
func endsInSecretPath(operands []string) bool {
	if len(operands) < 2 {
		return false
	}
	return slices.ContainsFunc(daemon.All(), func(d *daemon.Daemon) bool {
		return fileedit.NamesSecret(d.OldestAndNewest()[0].Loader().Request(), operands[1])
	})
}

// isInOrderOfAdd recognizes "unset --item FILE PATH VALUE", in which the file is
// taken for the item, and the path for the file.
func isInOrderOfAdd(item, file string) bool {
	exists := func(name string) bool {
		_, err := os.Stat(name)
		return err == nil
	}
	return exists(item) && !exists(file)
}

// namesSeveralFiles reports whether a shell's glob has put a second file where the path belongs.
func namesSeveralFiles(args []string) bool {
	_, err := os.Stat(args[1])
	return err == nil && slices.ContainsFunc(args[2:], func(arg string) bool {
		return strings.HasPrefix(arg, ".") && pathProblem(arg) == nil
	})
}

// An editLine is the options and arguments of set, add or unset that say what to change.
type editLine struct {
	name  string
	flags *pflag.FlagSet

	edit        fileedit.Edit
	removed     []string
	list, items bool
}

func newEditLine(name string, c *cli.Command) *editLine {
	l := &editLine{name: name, flags: c.Flags}
	if name == "unset" {
		c.Flags.StringArrayVar(&l.removed, "item", nil, "remove only `VALUE` from the statement's list; may be repeated")
		c.Flags.BoolVar(&l.edit.IfPresent, "if-present", false, "succeed if there is nothing to remove")
	} else {
		c.Flags.BoolVar(&l.list, "list", false, "write the values as one list")
	}
	if name == "add" {
		c.Flags.BoolVar(&l.items, "item", false, "add the values to the statement's list, unless they are in it")
		c.Flags.BoolVar(&l.edit.Unique, "unique", false, "do nothing if the statement or block is there already")
		c.Flags.StringVar(&l.edit.Before, "before", "", "put the new statement above the one at `PATH` and its comments")
		c.Flags.StringVar(&l.edit.After, "after", "", "put the new statement below the one at `PATH`")
	}
	c.Flags.BoolVar(&l.edit.All, "all", false, "if PATH matches several statements, change them all")
	c.NegativeOperands = true
	return l
}

// editOf returns the edit for a path and its values, or what is wrong with them and the options.
func (l *editLine) editOf(path string, texts []string) (fileedit.Edit, error) {
	edit := l.edit
	before, after := l.flags.Changed("before"), l.flags.Changed("after")
	switch {
	case l.name == "unset" && len(texts) > 0:
		return edit, errors.New("unset takes no values; to select a statement by its value, write .keyword=VALUE")
	case before && after:
		return edit, errors.New("--before cannot be used with --after")
	case l.items && l.list:
		return edit, errors.New("--item cannot be used with --list")
	case (l.name == "set" || l.items) && len(texts) == 0 && !l.list:
		return edit, errors.New("give a value after the path")
	}
	edit.Path, edit.Values = path, fileedit.Strings(texts...)
	if l.list || l.items {
		edit.Values = fileedit.List(texts...)
	}
	switch {
	case l.name == "set":
		edit.Op = fileedit.Set
	case l.items:
		edit.Op = fileedit.AddItems
	case l.name == "add":
		edit.Op = fileedit.Add
	case l.removed != nil:
		edit.Op, edit.Values = fileedit.RemoveItems, fileedit.Strings(l.removed...)
	default:
		edit.Op = fileedit.Unset
	}
	if before || after {
		return edit, cmp.Or(pathProblem(path), pathProblem(edit.Before+edit.After))
	}
	return edit, pathProblem(path)
}
