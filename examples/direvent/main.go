//go:build linux

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/grecs-go/grecs/diag"
)

// An exitStatus is an error that only says how to exit. Its cause has been logged already.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

func main() {
	err := run()
	if status, ok := errors.AsType[exitStatus](err); ok {
		os.Exit(int(status))
	}
	if err != nil {
		_ = diag.Print(os.Stderr, err) // there is nowhere else to complain
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(),
		syscall.SIGTERM, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGUSR1)
	defer stop()

	o, err := parseOptions()
	if err != nil {
		return err
	}
	if err := logs.applyOptions(o); err != nil {
		return err
	}
	if done, err := o.answer(ctx); done {
		return err
	}

	// The process that has started this one has printed the file's warnings already.
	parent := findParent()
	logs.skipWarnings(parent != nil)
	reloaded := make(chan *config)
	first, err := o.open(ctx, reloaded)
	if err != nil {
		return err
	}
	logs.skipWarnings(false)
	logs.applyConfig(first)

	if !o.foreground && !first.Foreground && parent == nil {
		return detach()
	}
	return serve(ctx, o, first, reloaded, parent)
}

// serve is the life of the daemon itself. parent is nil in the foreground.
func serve(ctx context.Context, o *options, first *config, reloaded <-chan *config, parent *parent) error {
	account, err := credentialOf(cmp.Or(o.user, first.User.Value), "")
	if err != nil {
		return err
	}

	// The watches are set and the pidfile is written with the privileges that the
	// daemon was started with, as in the original.
	d, err := newDaemon(first)
	if err != nil {
		return err
	}
	if !d.watcher.watchesAnything() {
		logf(critical, "there is nothing that can be watched")
		return exitStatus(2)
	}
	if pidfile := cmp.Or(o.pidfile, first.Pidfile); pidfile != "" {
		defer writePidfile(d.absolute(pidfile))()
	}
	if err := become(account); err != nil {
		return err
	}

	logf(info, "direvent %s started", version)
	defer logf(info, "direvent %s stopped", version)
	if parent != nil {
		if err := parent.release(); err != nil {
			return err
		}
	}
	if o.selfTest != "" {
		if err := d.commands.startSelfTest(o.selfTest); err != nil {
			return err
		}
	}
	return d.run(ctx, reloaded)
}

// writePidfile writes the process ID to a file, and returns the function that
// removes that. The daemon can do its work without one, so a failure is only logged.
func writePidfile(name string) (remove func()) {
	if err := os.WriteFile(name, fmt.Appendln(nil, os.Getpid()), 0o644); err != nil {
		logf(failure, "cannot write the pidfile: %v", err)
		return func() {}
	}
	return func() { _ = os.Remove(name) } // after a change of user, that may not be allowed
}
