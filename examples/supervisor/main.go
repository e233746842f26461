// Supervisor is the configuration side of a small program like GNU Pies. It starts nothing: it prints
// what it has loaded, at the start and again on SIGHUP or whenever the files change.
//
//	cd examples/supervisor && go run .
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

// A Password is read from the file that its statement names.
type Password struct {
	keywords.Secret
	file string
}

// UnmarshalGrecs reads the file through the load, so that a change to it causes a reload.
func (p *Password) UnmarshalGrecs(n *tree.Node) error {
	file, err := keywords.ConvertNode[string](n)
	if err != nil {
		return err
	}
	p.file = file

	text, err := grecs.ReadFileFrom(n, p.file)
	p.Secret = keywords.NewSecret(strings.TrimSpace(string(text)))
	return err
}

// MarshalGrecs writes the statement again, with the name of the file.
func (p Password) MarshalGrecs() (any, error) { return p.file, nil }

func main() {
	if err := run(); err != nil {
		complain(err)
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	file := pflag.StringP("config", "c", "supervisor.conf", "read the configuration from `FILE`")
	local := pflag.String("local", "local.conf", "then read `FILE`, which is optional unless it is named here")
	flags := grecsflag.Register(pflag.CommandLine, grecs.Loader{Warn: func(d diag.Diagnostic) { complain(d) }})
	if err := flags.Parse(os.Args[1:]); errors.Is(err, pflag.ErrHelp) {
		return nil
	} else if err != nil {
		return err
	}

	layers := []grecs.Layer{{Path: *file}, {Path: *local, Optional: !pflag.CommandLine.Changed("local")}}
	if done, err := flags.HandleAll(ctx, os.Stdout, new(Config), layers...); done {
		return err
	}
	config, err := reload.OpenAll(ctx, reload.Options[Config]{
		Loader:  flags.Loader(),
		Signals: []os.Signal{syscall.SIGHUP},
		Watch:   true,
		Accept:  accept,
		Loaded:  show,
		Failed:  complain,
	}, layers...)
	if err != nil {
		return err
	}
	defer config.Close()
	show(config.Current())
	<-ctx.Done()
	return nil
}

func accept(old, next *Config) error {
	if next.Control != old.Control {
		return fmt.Errorf("the control socket cannot move from %v to %v without a restart", old.Control, next.Control)
	}
	return nil
}

func show(c *Config) {
	for _, component := range c.Components {
		fmt.Printf("%s: %s (%s)\n", component.Name, component.Command, component.Mode)
	}
	fmt.Printf("loaded: control %v, %d workers, password %v\n", c.Control, c.Workers, c.Password)
}

func complain(err error) { _ = diag.Print(os.Stderr, err) }
