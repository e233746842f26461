//go:build linux || darwin

package fileedit

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"
)

// attributes returns the extended attributes of a file. On Linux, they include its ACL.
func attributes(path string) (map[string][]byte, error) {
	const unreadable = "its ACL and extended attributes cannot be read, so they could not be kept: %w"

	names, err := sized(func(buffer []byte) (int, error) { return unix.Listxattr(path, buffer) })
	if errors.Is(err, unix.ENOTSUP) {
		return map[string][]byte{}, nil
	}
	if err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}

	all := map[string][]byte{}
	for name := range strings.SplitSeq(string(names), "\x00") {
		if name == "" || describesContents(name) {
			continue
		}
		all[name], err = sized(func(buffer []byte) (int, error) { return unix.Getxattr(path, name, buffer) })
		if err != nil {
			return nil, fmt.Errorf(unreadable, err)
		}
	}
	return all, nil
}

// describesContents reports whether the attribute name is a hash or a signature of the file.
// A hash of the old contents would make the kernel refuse the new contents, for which it sets its own.
func describesContents(name string) bool { return name == "security.ima" || name == "security.evm" }

// sized calls read once for the size of its result, and once for the result.
func sized(read func([]byte) (int, error)) ([]byte, error) {
	size, err := read(nil)
	if err != nil {
		return nil, err
	}
	buffer := make([]byte, size+1)
	size, err = read(buffer)
	if err != nil {
		return nil, err
	}
	return buffer[:size], nil
}

// copyAttributes gives the file fresh exactly the attributes of the file old. It removes
// the attributes that fresh has inherited, such as the default ACL of its directory.
func copyAttributes(fresh, old string) error {
	want, err := attributes(old)
	if err != nil {
		return err
	}
	have, err := attributes(fresh)
	if err != nil {
		return err
	}

	for name := range have {
		if _, wanted := want[name]; wanted {
			continue
		}
		if err := unix.Removexattr(fresh, name); err != nil {
			return fmt.Errorf("it would gain the attribute %s from its directory: %w", name, err)
		}
	}

	for name, value := range want {
		if current, present := have[name]; present && bytes.Equal(current, value) {
			continue
		}
		if err := unix.Setxattr(fresh, name, value, 0); err != nil {
			return fmt.Errorf("its attribute %s could not be kept: %w", name, err)
		}
	}
	return nil
}
