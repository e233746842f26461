// Grecs-struct prints Go types for the configuration that a daemon's --config-help
// describes:
//
//	pies --config-help | grecs-struct --package=main - > config.go
//
// Each block becomes a struct, and each keyword a field. The output is a starting point for a port of the
// daemon to Go, and is meant to be edited. See grecs-struct --help for the options.
package main

import (
	"go/token"
	"maps"
	"os"
	"slices"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/model/schema"
)

const about = `Usage: grecs-struct [OPTION]... HELPFILE
Print Go types for the configuration that HELPFILE, a daemon's --config-help output, describes.
HELPFILE may be - for standard input. The top type is Config.`

const examples = `  pies --config-help | grecs-struct --package=main - > config.go
  imap4d --config-help | grecs-struct --narrow --syntax=mailutils - > config.go`

// options holds the options of the command line.
type options struct {
	packageName string
	syntax      string // the language for NewLoader, or "" for no such function
	narrow      bool   // use exactly the types that the help shows
}

func main() { os.Exit(run(os.Args[1:])) }

// newCommand returns the command, and the function that gives its options once they are parsed.
func newCommand() (*cli.Command, func() options) {
	c := cli.New("grecs-struct", about, examples)
	name := c.Flags.String("package", "config", "call the package `NAME`")
	narrow := c.Flags.Bool("narrow", false,
		"use exactly the types that the help shows, although the daemon may accept more")
	syntax := c.Choice("syntax", "",
		"also print a NewLoader function for the language `NAME`:", slices.Sorted(maps.Keys(loaders))...)
	return c, func() options { return options{packageName: *name, syntax: *syntax, narrow: *narrow} }
}

// run carries out the command line args, and returns the exit status.
func run(args []string) int {
	c, parsedOptions := newCommand()
	if status, done := c.Parse(args); done {
		return status
	}

	opts := parsedOptions()
	if c.Flags.NArg() != 1 {
		return c.UsageFailure("give one file of --config-help output")
	}
	if !token.IsIdentifier(opts.packageName) {
		return c.UsageFailure("--package needs a Go identifier")
	}

	if err := printTypes(c.Flags.Arg(0), opts); err != nil {
		return c.Fail(err)
	}
	return cli.OK
}

// printTypes prints the Go file for the help text in helpFile.
func printTypes(helpFile string, opts options) error {
	table, err := cli.ReadSchema(helpFile)
	if err != nil {
		return err
	}
	source, err := generate(opts, (*schema.Table)(table).Top().Record)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(source)
	return err
}
