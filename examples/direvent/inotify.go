//go:build linux

package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"golang.org/x/sys/unix"
)

const (
	appears    = unix.IN_CREATE | unix.IN_MOVED_TO
	disappears = unix.IN_DELETE | unix.IN_MOVED_FROM
	vanishes   = unix.IN_DELETE_SELF | unix.IN_MOVE_SELF
)

// An entry is a name in a watched directory. The name is empty for the watched file or directory itself.
type entry struct {
	descriptor int32
	name       string
}

// An event is one of inotify's.
type event struct {
	entry
	mask uint32
}

// An inotify is the kernel's queue of events, with those that have been read and not yet handled.
type inotify struct {
	fd       int
	readable chan struct{} // receives a value when there may be events to read
	buffer   []byte

	queue    []event
	arriving map[entry]int // how many events in the queue say that the entry has appeared
	err      error         // of the first read that has failed
}

func newInotify() (*inotify, error) {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil, fmt.Errorf("cannot use inotify: %w", err)
	}
	in := &inotify{fd: fd, readable: make(chan struct{}, 1), buffer: make([]byte, 64<<10), arriving: map[entry]int{}}

	go func() {
		for {
			_, _ = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, -1) // read reports any error
			in.readable <- struct{}{}
		}
	}()
	return in, nil
}

// add asks for some more events of a file or a directory. It returns the same
// descriptor for each name that leads to that file.
func (in *inotify) add(path string, mask uint32) (int32, error) {
	descriptor, err := unix.InotifyAddWatch(in.fd, path, mask|unix.IN_MASK_ADD)
	return int32(descriptor), err
}

func (in *inotify) remove(descriptor int32) {
	_, _ = unix.InotifyRmWatch(in.fd, uint32(descriptor)) // it may have gone with its file
}

// read moves every event that the kernel has to the end of the queue.
func (in *inotify) read() {
	for in.err == nil {
		n, err := unix.Read(in.fd, in.buffer)
		if errors.Is(err, unix.EAGAIN) {
			return
		}
		if err != nil {
			in.err = err
			return
		}

		for unread := bytes.NewBuffer(in.buffer[:n]); unread.Len() > 0; {
			var head unix.InotifyEvent
			_ = binary.Read(unread, binary.NativeEndian, &head) // the kernel gives only whole events
			name := unix.ByteSliceToString(unread.Next(int(head.Len)))

			e := event{entry: entry{descriptor: head.Wd, name: name}, mask: head.Mask}
			in.queue = append(in.queue, e)
			if e.mask&appears != 0 {
				in.arriving[e.entry]++
			}
		}
	}
}

// next takes the first event from a queue that is not empty.
func (in *inotify) next() event {
	e := in.queue[0]
	in.queue = in.queue[1:]
	if e.mask&appears != 0 {
		in.arriving[e.entry]--
		if in.arriving[e.entry] == 0 {
			delete(in.arriving, e.entry)
		}
	}
	return e
}

// wakeIfQueued makes readable receive a value if events have been read and not
// yet handled, which the kernel no longer knows of.
func (in *inotify) wakeIfQueued() {
	if len(in.queue) == 0 {
		return
	}
	select {
	case in.readable <- struct{}{}:
	default: // it has a value already
	}
}
