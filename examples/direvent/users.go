//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// credentialOf returns the IDs of a user, with another group if one is named. It is nil if nothing would change.
func credentialOf(name, groupName string) (*syscall.Credential, error) {
	if name == "" {
		return nil, nil
	}
	account, err := user.Lookup(name)
	if err != nil {
		return nil, err
	}
	if account.Uid == strconv.Itoa(os.Getuid()) && groupName == "" {
		return nil, nil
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

// become gives up the daemon's own privileges for those of a credential, which may be nil.
func become(credential *syscall.Credential) error {
	if credential == nil {
		return nil
	}
	groups := make([]int, len(credential.Groups))
	for i, id := range credential.Groups {
		groups[i] = int(id)
	}

	// The user comes last, since only root may change the groups.
	err := errors.Join(syscall.Setgroups(groups), syscall.Setgid(int(credential.Gid)), syscall.Setuid(int(credential.Uid)))
	if err != nil {
		return fmt.Errorf("cannot run as the user %d: %w", credential.Uid, err)
	}
	return nil
}
