package inspect

import (
	"context"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
)

// This file looks at the files, users and groups of this machine.

// These are the indexes of fields in a line of getent, such as root:x:0:0.
const (
	nameField = 0
	idField   = 2
)

// IsMissing reports whether this machine certainly has no file of that name. It returns false
// for a relative name, and for a file that this user may not examine.
func IsMissing(name string) bool {
	_, err := os.Stat(name)
	return filepath.IsAbs(name) && err != nil && !os.IsPermission(err)
}

// HasUser reports whether this machine has a user of this name.
func HasUser(name string) bool {
	_, err := user.Lookup(name)
	return err == nil || getent("passwd", name, nameField)
}

// HasUserID reports whether this machine has a user with this number.
func HasUserID(id string) bool {
	_, err := user.LookupId(id)
	return err == nil || getent("passwd", id, idField)
}

// HasGroup reports whether this machine has a group of this name.
func HasGroup(name string) bool {
	_, err := user.LookupGroup(name)
	return err == nil || getent("group", name, nameField)
}

// getent reports whether a database has an entry with key in a field. Without cgo, package user
// reads only the files in /etc, and would miss an account from LDAP.
func getent(database, key string, field int) bool {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()

	entry, _ := exec.CommandContext(ctx, "getent", database, "--", key).Output() // if it fails, there is no entry
	fields := strings.Split(string(entry), ":")
	return len(fields) > idField && fields[field] == key
}

// CheckProgram warns if the program name cannot be run. consequence says what then happens.
// It says nothing of a relative name, or of a file that this user may not examine.
func (l *Findings) CheckProgram(at diag.Span, name, consequence string) {
	info, err := os.Stat(name)
	if !filepath.IsAbs(name) || os.IsPermission(err) {
		return
	}

	switch {
	case err != nil:
		l.Warnf(at, code.MissingProgram, "install it, or correct its path",
			"this machine has no program %s, so %s", name, consequence)
	case info.IsDir() || info.Mode()&0o111 == 0:
		l.Warnf(at, code.MissingProgram, "run chmod +x on it, or put its interpreter before it in the command",
			"%s is not executable, so %s", name, consequence)
	}
}
