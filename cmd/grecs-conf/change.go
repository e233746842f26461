package main

import (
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

// changeHelp returns the help of the subcommand called name, which is set, add or unset.
func changeHelp(name string) (about, examples string) {
	const aboutLayout = `
Nothing else in the file changes. If the statement is in an included file, that file is changed.`
	const aboutValues = `
Each VALUE is taken literally, and quoted if necessary. Put -- before one that starts with a dash.`

	switch name {
	case "set":
		return `Usage: grecs-conf set [OPTION]... FILE PATH VALUE...
Give a statement new values. If it is missing, it is added, with any blocks around it.` +
				aboutLayout + aboutValues,
			`  grecs-conf set app.conf .server=web.port 8080
  grecs-conf set --list app.conf .capability mime xversion
  grecs-conf set --dry-run app.conf '.watcher[2].command' 'logger "$file"'
  grecs-conf set -v --daemon=dicod dicod.conf '.database[name=wn].visible' no`
	case "add":
		return `Usage: grecs-conf add [OPTION]... FILE PATH [VALUE]...
Add a statement at the end of its block, even if it has one already. With no VALUE, add a block.` +
				aboutLayout + aboutValues,
			`  grecs-conf add app.conf .acl=local.allow from 127.0.0.1
  grecs-conf add --before=.acl=local.deny app.conf .acl=local.allow from ::1
  grecs-conf add --item app.conf .capability mime
  grecs-conf add --unique dicod.conf '.database[name=wn][handler=wordnet]'
  grecs-conf add app.conf .watcher &&
    grecs-conf set app.conf '.watcher[-1].path' /srv`
	}
	return `Usage: grecs-conf unset [OPTION]... FILE PATH
Remove a statement or a block. The exit status is 1 if there is none.` + aboutLayout,
		`  grecs-conf unset app.conf .server=old
  grecs-conf unset app.conf .alias=q          the alias whose first value is q
  grecs-conf unset --all app.conf '.*.debug'`
}

// newChange returns the subcommand set, add or unset, as newSubcommand does.
func newChange(name string) (*cli.Command, func() int) {
	about, examples := changeHelp(name)
	c := cli.New("grecs-conf "+name, about, examples)
	flags := newEditFlags(name, c)
	w := newWriter(c)
	if name != "unset" {
		w.offerCreate()
		c.SecretFollows = endsInSecretPath
	}
	return c, func() int { return runChange(w, flags) }
}

// runChange has w make the edit that flags and the operands FILE PATH [VALUE]...
// describe. It returns the exit status.
func runChange(w *writer, flags *editFlags) int {
	if w.Flags.NArg() < 2 {
		return w.UsageFailure("give a file and a path")
	}
	file, path := w.Flags.Arg(0), w.Flags.Arg(1)
	values := w.Flags.Args()[2:]

	if items := flags.itemsToRemove; len(items) > 0 && isInOrderOfAdd(items[len(items)-1], file) {
		return w.UsageFailure(fileedit.SwappedItemHint)
	}
	if isFileInPlaceOfPath(path, values) {
		return w.UsageFailure(report.Quote(path) + " is a file, but " + flags.subcommand +
			" takes one file and then a path; to change several files, use grecs-conf apply")
	}

	edit, err := flags.editOf(path, values)
	if err != nil {
		return w.UsageFailure(err.Error())
	}
	return w.write([]string{file}, []fileedit.Edit{edit})
}

// endsInSecretPath reports whether the operands FILE PATH have been given, and the
// path has a keyword that is secret for any daemon. The options, which say which
// daemon it is, have not been read at that point.
func endsInSecretPath(operands []string) bool {
	if len(operands) < 2 {
		return false
	}
	path := operands[1]
	return slices.ContainsFunc(daemon.All(), func(d *daemon.Daemon) bool {
		oldest := d.OldestAndNewest()[0]
		return fileedit.NamesSecret(oldest.Loader().Request(), path)
	})
}

// isInOrderOfAdd recognizes "unset --item FILE PATH VALUE", in which the file is
// taken for the item, and the path for the file.
func isInOrderOfAdd(item, file string) bool {
	return exists(item) && !exists(file)
}

// isFileInPlaceOfPath reports whether the operand path names a file, and the real
// path is among values. A shell's glob does that, in "set *.conf .port 80".
func isFileInPlaceOfPath(path string, values []string) bool {
	return exists(path) && slices.ContainsFunc(values, func(value string) bool {
		return strings.HasPrefix(value, ".") && checkPathSyntax(value) == nil
	})
}

// exists reports whether there is a file called name.
func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// editFlags holds the options of set, add or unset that say what to change.
// A line of a script has these options too.
type editFlags struct {
	subcommand string
	set        *pflag.FlagSet

	edit          fileedit.Edit // edit holds the options that are fields of an Edit.
	asList        bool          // --list
	addsItems     bool          // add --item
	itemsToRemove []string      // unset --item=VALUE
}

// newEditFlags registers the options of subcommand with c.
func newEditFlags(subcommand string, c *cli.Command) *editFlags {
	f := &editFlags{subcommand: subcommand, set: c.Flags}
	c.NegativeOperands = true // a value may be a negative number

	if subcommand == "unset" {
		c.Flags.StringArrayVar(&f.itemsToRemove, "item", nil,
			"remove only `VALUE` from the statement's list; may be repeated")
		c.Flags.BoolVar(&f.edit.IfPresent, "if-present", false, "succeed if there is nothing to remove")
	} else {
		c.Flags.BoolVar(&f.asList, "list", false, "write the values as one list")
	}
	if subcommand == "add" {
		c.Flags.BoolVar(&f.addsItems, "item", false, "add the values to the statement's list, unless they are in it")
		c.Flags.BoolVar(&f.edit.Unique, "unique", false, "do nothing if the statement or block is there already")
		c.Flags.StringVar(&f.edit.Before, "before", "", "put the new statement above the one at `PATH` and its comments")
		c.Flags.StringVar(&f.edit.After, "after", "", "put the new statement below the one at `PATH`")
	}
	c.Flags.BoolVar(&f.edit.All, "all", false, "if PATH matches several statements, change them all")
	return f
}

// editOf returns the edit that the options make of path and values. The error says
// what is wrong with any of the three.
func (f *editFlags) editOf(path string, values []string) (fileedit.Edit, error) {
	if err := f.validate(path, values); err != nil {
		return fileedit.Edit{}, err
	}

	edit := f.edit
	edit.Path = path
	edit.Op = f.operation()
	switch {
	case edit.Op == fileedit.RemoveItems:
		edit.Values = fileedit.Strings(f.itemsToRemove...)
	case f.asList || f.addsItems:
		edit.Values = fileedit.List(values...)
	default:
		edit.Values = fileedit.Strings(values...)
	}
	return edit, nil
}

// validate returns an error if the options, path and values do not go together,
// or if a path is malformed.
func (f *editFlags) validate(path string, values []string) error {
	hasBefore := f.set.Changed("before")
	hasAfter := f.set.Changed("after")
	needsValue := (f.subcommand == "set" || f.addsItems) && !f.asList // a list may be empty

	switch {
	case f.subcommand == "unset" && len(values) > 0:
		return errors.New("unset takes no values; to select a statement by its value, write .keyword=VALUE")
	case hasBefore && hasAfter:
		return errors.New("--before cannot be used with --after")
	case f.addsItems && f.asList:
		return errors.New("--item cannot be used with --list")
	case needsValue && len(values) == 0:
		return errors.New("give a value after the path")
	}

	if err := checkPathSyntax(path); err != nil {
		return err
	}
	if hasBefore {
		return checkPathSyntax(f.edit.Before)
	}
	if hasAfter {
		return checkPathSyntax(f.edit.After)
	}
	return nil
}

// operation returns the kind of edit that the subcommand and --item ask for.
func (f *editFlags) operation() fileedit.Op {
	switch f.subcommand {
	case "set":
		return fileedit.Set
	case "add":
		if f.addsItems {
			return fileedit.AddItems
		}
		return fileedit.Add
	default:
		if f.itemsToRemove != nil {
			return fileedit.RemoveItems
		}
		return fileedit.Unset
	}
}
