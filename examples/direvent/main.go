// Direvent is the configuration side of a GNU daemon ported to Go: its ready-made struct,
// the standard options, and reloading. It prints what it has loaded, at the start and
// again on SIGHUP or whenever the files change.
//
//	go run ./examples/direvent examples/direvent/direvent.conf
package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/reload"
)

func main() {
	if err := run(); err != nil {
		complain(err)
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	loader, err := direvent.NewLoader("5.2")
	if err != nil {
		return err
	}
	loader.CheckHost = true
	loader.Warn = func(d diag.Diagnostic) { complain(d) }
	flags := grecsflag.Register(pflag.CommandLine, *loader)
	pflag.Parse()
	path := cmp.Or(pflag.Arg(0), "/etc/direvent.conf")
	if done, err := flags.Handle(ctx, os.Stdout, path, new(direvent.Config)); done {
		return err
	}
	config, err := reload.Open(ctx, path, reload.Options[direvent.Config]{
		Loader: flags.Loader(), Signals: []os.Signal{syscall.SIGHUP}, Watch: true, Loaded: show, Failed: complain,
	})
	if err != nil {
		return err
	}
	defer config.Close()

	show(config.Current())
	<-ctx.Done()
	return nil
}

func show(config *direvent.Config) {
	text, err := grecs.Marshal(config)
	complain(err)
	fmt.Printf("# loaded %d watchers\n%s", len(config.Watchers), text)
}

func complain(err error) { _ = diag.Print(os.Stderr, err) }
