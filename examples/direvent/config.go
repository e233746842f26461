//go:build linux

package main

// This file is all that the port does with the loader: it reads the command line
// and the configuration, and reads the configuration again on SIGHUP.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/reload"
	"github.com/grecs-go/grecs/tree"
)

// version is the release of Direvent that this is a port of.
const version = "5.2"

// A config is the configuration of the original, with one more check.
type config struct{ direvent.Config }

// ValidateGrecs also refuses the patterns that the port cannot match.
func (c *config) ValidateGrecs(root *tree.Node) error {
	errs := []error{c.Config.ValidateGrecs(root)}
	for _, w := range c.Watchers {
		for _, pattern := range w.Files {
			if _, err := pattern.Match(""); err != nil {
				errs = append(errs, diag.Errorf(w.Paths[0].Span, "this port cannot use the watcher's %w", err))
			}
		}
	}
	return errors.Join(errs...)
}

// options holds the command line. A string that is not empty overrides the file.
type options struct {
	file     string
	standard *grecsflag.Flags // -I, --lint and --config-help

	facility, pidfile, user string
	selfTest                string
	stderrPriority          string
	debug                   int
	foreground              bool

	help, usage, version bool
}

// parseOptions reads the command line.
func parseOptions() (*options, error) {
	o := &options{file: "/etc/direvent.conf"}
	pflag.StringVarP(&o.facility, "facility", "F", "", "log to syslog with the facility `NAME`")
	pflag.StringVarP(&o.pidfile, "pidfile", "P", "", "write the process ID to `FILE`")
	pflag.StringVarP(&o.selfTest, "self-test", "T", "", "run the shell command `PROG`, and exit with its status")
	pflag.CountVarP(&o.debug, "debug", "d", "log each command; twice, each directory too")
	pflag.BoolVarP(&o.foreground, "foreground", "f", false, "stay in the foreground")
	pflag.StringVarP(&o.stderrPriority, "l", "l", "",
		"in the foreground, print only messages of priority `PRIO` and above")
	pflag.StringVarP(&o.user, "user", "u", "", "run as `USER`")
	pflag.BoolVarP(&o.version, "version", "V", false, "print the version")
	pflag.BoolVarP(&o.help, "help", "h", false, "print this help")
	pflag.BoolVar(&o.usage, "usage", false, "print a short list of the options")

	// This loader leaves out the warnings about faults that only the original has.
	loader, err := direvent.NewPortLoader(version)
	if err != nil {
		return nil, err
	}
	loader.Warn = logWarning
	loader.CheckHost = true

	o.standard, err = grecsflag.RegisterWith(pflag.CommandLine, *loader, grecsflag.Options{
		Rename: map[string]grecsflag.Name{
			"lint":        {Long: "lint", Short: "t"},
			"config-help": {Long: "config-help", Short: "H"},

			// The original has no macros and no overrides.
			"define": {}, "undefine": {}, "preprocess": {}, "preprocessor": {}, "no-preprocessor": {}, "set": {},
		},
	})
	if err != nil {
		return nil, err
	}
	if err := o.standard.Parse(os.Args[1:]); err != nil {
		return nil, err
	}

	if pflag.NArg() > 1 {
		return nil, errors.New("give at most one file")
	}
	if pflag.NArg() == 1 {
		o.file = pflag.Arg(0)
	}
	return o, nil
}

// answer handles the options that only print or check something. done reports
// whether one of them was given, so that the daemon is not to start.
func (o *options) answer(ctx context.Context) (done bool, err error) {
	switch {
	case o.help:
		// Package pflag needs a long name for -l, which has none in the original.
		usages := strings.NewReplacer("-l, --l PRIO", "-l PRIO     ", "[=true|false]", "             ")
		_, err = fmt.Printf("Usage: direvent [OPTION]... [CONFIG]\nRun commands when files change.\n\n%s",
			usages.Replace(pflag.CommandLine.FlagUsagesWrapped(100)))
	case o.usage:
		_, err = fmt.Println("Usage: direvent [-HVdfht] [-F NAME] [-I DIR] [-P FILE] [-T PROG] [-l PRIO] [-u USER] [CONFIG]")
	case o.version:
		_, err = fmt.Println("direvent (a port of GNU Direvent)", version)
	default:
		return o.standard.Handle(ctx, os.Stdout, o.file, new(config)) // --lint and --config-help
	}
	return true, err
}

// open loads the configuration. After each SIGHUP it loads it again, and sends the
// result on reloaded unless that has a mistake.
func (o *options) open(ctx context.Context, reloaded chan<- *config) (*config, error) {
	current, err := reload.Open(ctx, o.file, reload.Options[config]{
		Loader:  o.standard.Loader(),
		Signals: []os.Signal{syscall.SIGHUP},
		Accept:  accept,
		Failed:  logFailure,
		Loaded: func(c *config) {
			select {
			case reloaded <- c:
			case <-ctx.Done():
			}
		},
	})
	if err != nil {
		return nil, err
	}
	return current.Current(), nil
}

// accept refuses a change that would need a restart.
func accept(old, next *config) error {
	if next.User.Value != old.User.Value || next.Pidfile != old.Pidfile {
		return errors.New("the user and the pidfile cannot change without a restart; the old watchers go on")
	}
	return nil
}
