//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"os"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// A daemon is used by one goroutine, so it handles events in order.
type daemon struct {
	ctx     context.Context
	release direvent.Release
	config  *config
	debug   int // from the command line

	inotify int
	watches map[int32][]watch // by their descriptors
}

// An event is one of inotify's. Its name is empty if it is about the watched file or directory itself.
type event struct {
	descriptor int32
	mask       uint32
	name       string
}

// serve watches until ctx is done.
func serve(ctx context.Context, first *config, reloaded <-chan *config, debug int) (err error) {
	d := &daemon{ctx: ctx, debug: debug}
	d.release, err = direvent.FindRelease(version)
	if err != nil {
		return err
	}
	d.inotify, err = unix.InotifyInit1(unix.IN_CLOEXEC)
	if err != nil {
		return fmt.Errorf("cannot use inotify: %w", err)
	}
	if name := first.Pidfile; name != "" {
		if err := os.WriteFile(name, fmt.Appendln(nil, os.Getpid()), 0o644); err != nil {
			return err
		}
		defer os.Remove(name) //nolint:errcheck // after a change of user, that may not be allowed
	}
	if err := becomeUser(first.User.Value); err != nil {
		return err
	}
	d.use(first)
	log.Print("started")

	events, failed := make(chan event), make(chan error)
	go func() { failed <- readEvents(d.inotify, events) }()
	for {
		select {
		case e := <-events:
			d.handle(e)
		case next := <-reloaded:
			d.use(next)
			log.Print("reloaded")
		case err := <-failed:
			return fmt.Errorf("cannot read events: %w", err)
		case <-ctx.Done():
			return nil
		}
	}
}

func readEvents(inotify int, events chan<- event) error {
	buffer := make([]byte, 64<<10)
	for {
		n, err := unix.Read(inotify, buffer)
		if err != nil && !errors.Is(err, unix.EINTR) {
			return err
		}
		for unread := bytes.NewBuffer(buffer[:max(n, 0)]); unread.Len() > 0; {
			var head unix.InotifyEvent
			if err := binary.Read(unread, binary.NativeEndian, &head); err != nil {
				return err
			}
			events <- event{descriptor: head.Wd, mask: head.Mask, name: unix.ByteSliceToString(unread.Next(int(head.Len)))}
		}
	}
}

func (d *daemon) debugf(level int, format string, args ...any) {
	if d.debug+int(d.config.Debug) >= level {
		log.Printf(format, args...)
	}
}
