//go:build linux

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/reload"
	"github.com/grecs-go/grecs/tree"
)

const version = "5.2"

// A config is that of the original, with the checks of this port.
type config struct{ direvent.Config }

// ValidateGrecs also reports each statement that the port does not obey.
func (c *config) ValidateGrecs(root *tree.Node) error {
	errs := []error{c.Config.ValidateGrecs(root)}
	for n := range root.Children() {
		switch {
		case n.Keyword() == "syslog":
			errs = append(errs, diag.Warningf(n.KeywordSpan(), "this port logs to standard error, and not to syslog"))
		case n.Keyword() == "foreground" && !c.Foreground:
			errs = append(errs, diag.Warningf(n.Span(), "this port always stays in the foreground"))
		}
	}
	for _, w := range c.Watchers {
		for _, pattern := range w.Files {
			if _, err := pattern.Match(""); err != nil {
				errs = append(errs, diag.Errorf(w.Paths[0].Span, "this port cannot use the watcher's %w", err))
			}
		}
	}
	return errors.Join(errs...)
}

// faultsNotCopied holds the codes of the warnings that are true only of the original.
var faultsNotCopied = []string{"shell-injection", "skipped-directory", "single-file", "shadowed-path", "no-watcher"}

func warn(d diag.Diagnostic) {
	if !slices.Contains(faultsNotCopied, d.Code) {
		report(d)
	}
}

func report(err error) { _ = diag.Print(os.Stderr, err) }

func main() {
	log.SetFlags(0)
	log.SetPrefix("direvent: ")
	if err := run(); err != nil && !errors.Is(err, pflag.ErrHelp) {
		report(err)
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT)
	defer stop()

	loader, err := direvent.NewLoader(version)
	if err != nil {
		return err
	}
	loader.Warn = warn
	loader.CheckHost = true
	pflag.BoolP("foreground", "f", false, "stay in the foreground, as it always does")
	debug := pflag.CountP("debug", "d", "log each command; twice, each directory too")
	showVersion := pflag.BoolP("version", "V", false, "print the version and exit")
	flags, err := grecsflag.RegisterWith(pflag.CommandLine, *loader, grecsflag.Options{Rename: map[string]grecsflag.Name{
		"lint":        {Long: "lint", Short: "t"},
		"config-help": {Long: "config-help", Short: "H"},
		// The original has no macros and no overrides.
		"define": {}, "undefine": {}, "preprocess": {}, "preprocessor": {}, "no-preprocessor": {}, "set": {},
	}})
	if err != nil {
		return err
	}
	switch err := flags.Parse(os.Args[1:]); {
	case err != nil:
		return err
	case pflag.NArg() > 1:
		return errors.New("give at most one file")
	case *showVersion:
		_, err = fmt.Println("direvent (a port of GNU Direvent)", version)
		return err
	}
	path := cmp.Or(pflag.Arg(0), "/etc/direvent.conf")
	if done, err := flags.Handle(ctx, os.Stdout, path, new(config)); done {
		return err // --lint or --config-help was given
	}

	reloaded := make(chan *config)
	current, err := reload.Open(ctx, path, reload.Options[config]{
		Loader:  flags.Loader(),
		Signals: []os.Signal{syscall.SIGHUP},
		Accept:  accept,
		Failed:  report,
		Loaded: func(c *config) {
			select {
			case reloaded <- c:
			case <-ctx.Done():
			}
		},
	})
	if err != nil {
		return err
	}
	return serve(ctx, current.Current(), reloaded, *debug)
}

// accept refuses what would need a restart.
func accept(old, next *config) error {
	if next.User.Value != old.User.Value || next.Pidfile != old.Pidfile {
		return errors.New("the user and the pidfile cannot change without a restart; the old watchers go on")
	}
	return nil
}
