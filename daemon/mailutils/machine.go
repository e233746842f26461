package mailutils

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// checkMachine checks the accounts, certificates, keys and directories that the program needs.
func (r programRelease) checkMachine(root *tree.Node) error {
	var found inspect.Findings
	superseded := inspect.Superseded(r.table(), root)
	for path, n := range r.known(root) {
		for v := range inspect.ItemsOf(n) {
			name := v.Text()
			switch {
			case path == "retain-groups" || path == "group":
				if !inspect.HasGroup(name) {
					found.Errorf(v.Span(), "this machine has no group '%s'; write a group's name", name)
				}
			case path == "apop-database-owner":
				if _, notNumber := strconv.Atoi(name); notNumber != nil && !inspect.HasUser(name) {
					found.Errorf(v.Span(), "this machine has no user '%s'; write a user's name or number", name)
				}
			case superseded[n] != nil:
			case pemLabels[path] != "":
				checkPEM(v, pemLabels[path], &found)
				if r.checksTLSFiles {
					r.checkPermissions(root, n, &found)
				}
			case path == "mailbox.mail-spool" || path == "mailbox.mailbox-pattern":
				checkSpool(n, &found)
			case path == "mandatory-locking.lock-directory" || path == "virtdomain.passwd-dir":
				checkDirectory(v, name, &found)
			case slices.Contains([]string{"pidfile", "stat-file", "bulletin-db"}, path):
				checkDirectory(v, filepath.Dir(name), &found)
			}
		}
	}
	r.checkSendmail(root, &found)
	return found.Err()
}

// checkSpool looks for the directory that all users' mailboxes are below.
func checkSpool(n *tree.Node, found *inspect.Findings) {
	u := parseURL(n.Value().Text())
	dir, _, _ := strings.Cut(u.path, "$")
	if n.Keyword() == "mailbox-pattern" {
		dir = filepath.Dir(dir)
	}
	if u.host == "" && filepath.IsAbs(dir) && checkMailbox(n) == nil {
		checkDirectory(n.Value(), dir, found)
	}
}

// checkSendmail looks for the mailer's program. The default is needed only by a file that sets a sender.
func (r programRelease) checkSendmail(root *tree.Node, found *inspect.Findings) {
	var at *tree.Node
	m := mailer{program: defaultSendmail}
	for path, n := range r.known(root) {
		switch path {
		case "mailer.url":
			at = n
			m, _ = parseMailer(n.Value().Text()) // a bad one names no program
		case "address":
			at = cmp.Or(at, n)
		}
	}
	if at != nil {
		found.CheckProgram(at.KeywordSpan(), m.program, "no mail can be sent")
	}
}

// pemLabels holds what the first line of each kind of file ends in.
var pemLabels = map[string]string{
	"tls.ssl-certificate-file": "CERTIFICATE", "tls.ssl-ca-file": "CERTIFICATE", "tls.ssl-key-file": "PRIVATE KEY",
}

func checkPEM(v tree.Value, label string, found *inspect.Findings) {
	problem := ""
	switch info, err := os.Stat(v.Text()); {
	case inspect.IsMissing(v.Text()):
		problem = "this machine has no " + v.Text()
	case err != nil:
		return
	case !info.Mode().IsRegular():
		problem = v.Text() + " is not a file"
	default:
		if text, err := os.ReadFile(v.Text()); err != nil || bytes.Contains(text, []byte(label+"-----")) {
			return
		}
		problem = v.Text() + " has no " + strings.ToLower(label) + " in the PEM format"
	}
	found.Warnf(v.Span(), code.NoTLS, "install it, or correct its name", "%s, so TLS cannot work", problem)
}

func checkDirectory(v tree.Value, dir string, found *inspect.Findings) {
	if inspect.IsMissing(dir) {
		found.Warnf(v.Span(), code.MissingDirectory,
			"create it, or correct its name", "this machine has no directory %s", dir)
	}
}
