// Supervisor is the configuration side of a small program like GNU Pies. It starts nothing: it prints
// what it has loaded, at the start and again on SIGHUP or whenever the files change.
//
//	cd examples/supervisor && go run .
//
// It reads two layers: supervisor.conf, and then local.conf, which overrides it and need not exist.
// A component is a program that a real supervisor would run:
//
//	component backup {
//	    command /usr/local/bin/backup;
//	    after web;
//	    mode once;
//	}
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/reload"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// Config is the whole configuration.
type Config struct {
	Control    keywords.SockAddr `port:"8073" default:"localhost" doc:"Take commands here"`
	Workers    int               `formerly:"max-children" default:"4" doc:"Start this many components at once"`
	Password   Password          `grecs:"password-file" arg:"file" doc:"Read the password for commands from this file"`
	Components []Component       `grecs:"component" doc:"Keep a program running; a block of this name in a later file adds to it"`
}

// A Component is one program to keep running.
type Component struct {
	Name    string            `grecs:",tag,required,unique"`
	Command wordsplit.Command `grecs:",required" doc:"Run this"`
	Mode    string            `enum:"respawn|once" default:"respawn" doc:"Whether to run it again when it ends"`
	Grace   time.Duration     `default:"5s" doc:"Wait this long for it to stop"`
	After   []string          `grecs:",accumulate" ref:".component" arg:"name" doc:"Start it after these"`
}

// A Password is read from the file that its statement names, as in "password-file secret;".
// The embedded Secret makes it print as "***".
type Password struct {
	keywords.Secret
	file string // the name in the statement
}

// UnmarshalGrecs reads the password from the file that the statement n names.
func (p *Password) UnmarshalGrecs(n *tree.Node) error {
	file, err := keywords.ConvertNode[string](n)
	if err != nil {
		return err
	}
	p.file = file

	// ReadFileFrom tells the load about the file, so a change to the file causes a reload.
	text, err := grecs.ReadFileFrom(n, p.file)
	p.Secret = keywords.NewSecret(strings.TrimSpace(string(text)))
	return err
}

// MarshalGrecs returns the value to write in the statement, which is the name of the file and not the password.
func (p Password) MarshalGrecs() (any, error) { return p.file, nil }

func main() {
	if err := run(); err != nil {
		printError(err)
		os.Exit(1)
	}
}

// run reads the command line, and does what it asks.
func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	// grecsflag adds the standard options, such as --lint and --set, to the program's own.
	mainFile := pflag.StringP("config", "c", "supervisor.conf", "read the configuration from `FILE`")
	localFile := pflag.String("local", "local.conf", "then read `FILE`, which is optional unless it is named here")
	loader := grecs.Loader{Warn: func(d diag.Diagnostic) { printError(d) }}
	flags := grecsflag.Register(pflag.CommandLine, loader)

	err := flags.Parse(os.Args[1:])
	if errors.Is(err, pflag.ErrHelp) {
		return nil
	}
	if err != nil {
		return err
	}

	// A file that the user has named must exist, so that a mistyped name is noticed.
	layers := []grecs.Layer{
		{Path: *mainFile},
		{Path: *localFile, Optional: !pflag.CommandLine.Changed("local")},
	}

	// With an option such as --lint, the program does that one job and exits.
	if done, err := flags.HandleAll(ctx, os.Stdout, new(Config), layers...); done {
		return err
	}
	return serve(ctx, flags.Loader(), layers)
}

// serve loads the layers, and keeps loading them again until ctx is canceled. Only an error in
// the first load is returned. After a later error, the last good configuration stays current.
func serve(ctx context.Context, loader *grecs.Loader, layers []grecs.Layer) error {
	config, err := reload.OpenAll(ctx, reload.Options[Config]{
		Loader:  loader,
		Signals: []os.Signal{syscall.SIGHUP},
		Watch:   true,
		Accept:  checkReload,
		Loaded:  printConfig,
		Failed:  printError,
	}, layers...)
	if err != nil {
		return err
	}
	defer config.Close()

	// Loaded is not called for the first configuration.
	printConfig(config.Current())
	<-ctx.Done()
	return nil
}

// checkReload returns an error if a running program cannot change from the configuration old to next.
func checkReload(old, next *Config) error {
	if next.Control != old.Control {
		return fmt.Errorf("the control socket cannot move from %v to %v without a restart", old.Control, next.Control)
	}
	return nil
}

// printConfig prints a summary of config. A real supervisor would start and stop its components here.
func printConfig(config *Config) {
	for _, component := range config.Components {
		fmt.Printf("%s: %s (%s)\n", component.Name, component.Command, component.Mode)
	}
	fmt.Printf("loaded: control %v, %d workers, password %v\n", config.Control, config.Workers, config.Password)
}

// printError prints an error or a warning to standard error.
func printError(err error) {
	_ = diag.Print(os.Stderr, err) // there is nowhere else to report a failure
}
