//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// fire runs a watcher's command, if it wants the event and the file.
func (d *daemon) fire(w *direvent.Watcher, event uint32, path string) {
	macros, reacts := d.release.Macros(w, event, filepath.Base(path))
	if !reacts {
		return
	}
	matches, err := w.Matches(filepath.Base(path))
	if matches {
		err = d.start(w, macros, filepath.Dir(path))
	}
	if err != nil {
		log.Printf("no command runs for %q: %v", path, err)
	}
}

func (d *daemon) start(w *direvent.Watcher, macros direvent.Macros, dir string) error {
	args, env, err := d.release.Command(&d.config.Config, w, os.Environ(), macros)
	if err != nil {
		return err
	}
	credential, err := credentialOf(w.User.Value, w.Group.Value)
	if err != nil {
		return err
	}
	// With Path set like this, PATH is not searched. An empty Env would stand for our own.
	cmd := &exec.Cmd{Path: args[0], Args: args, Env: append([]string{}, env...), Dir: dir}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: credential}
	if slices.Contains(w.Options, "stdout") {
		cmd.Stdout = os.Stderr
	}
	if slices.Contains(w.Options, "stderr") {
		cmd.Stderr = os.Stderr
	}
	d.debugf(1, "running %q in %s", args, dir)
	if err := cmd.Start(); err != nil {
		return err
	}
	ended, end := context.WithCancel(d.ctx)
	go func() {
		defer end()
		reap(cmd, time.Duration(w.Timeout)*time.Second)
	}()
	if w.Waits() {
		<-ended.Done()
	}
	return nil
}

// reap waits for a command, and kills it if it takes too long.
func reap(cmd *exec.Cmd, timeout time.Duration) {
	timer := time.AfterFunc(timeout, func() {
		log.Printf("%s has timed out", cmd.Path)
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it may just have ended
	})
	defer timer.Stop()
	if err := cmd.Wait(); err != nil {
		log.Printf("%s has failed: %v", cmd.Path, err)
	}
}

// credentialOf returns the IDs of a user, with another group if one is named. It is nil if nothing would change.
func credentialOf(name, groupName string) (*syscall.Credential, error) {
	if name == "" {
		return nil, nil
	}
	account, err := user.Lookup(name)
	if err != nil || (account.Uid == strconv.Itoa(os.Getuid()) && groupName == "") {
		return nil, err
	}
	if groupName != "" {
		group, err := user.LookupGroup(groupName)
		if err != nil {
			return nil, err
		}
		account.Gid = group.Gid
	}
	groups, err := account.GroupIds()
	credential := &syscall.Credential{Uid: number(account.Uid), Gid: number(account.Gid)}
	for _, id := range groups {
		credential.Groups = append(credential.Groups, number(id))
	}
	return credential, err
}

func number(id string) uint32 {
	n, _ := strconv.ParseUint(id, 10, 32) // on Linux, package user gives numbers
	return uint32(n)
}

// becomeUser gives up the daemon's own privileges.
func becomeUser(name string) error {
	credential, err := credentialOf(name, "")
	if credential == nil || err != nil {
		return err
	}
	groups := make([]int, len(credential.Groups))
	for i, id := range credential.Groups {
		groups[i] = int(id)
	}
	err = errors.Join(syscall.Setgroups(groups), syscall.Setgid(int(credential.Gid)), syscall.Setuid(int(credential.Uid)))
	if err != nil {
		return fmt.Errorf("cannot run as %s: %w", name, err)
	}
	return nil
}
