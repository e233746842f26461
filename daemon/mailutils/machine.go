package mailutils

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// checkMachine checks that this machine has the accounts, directories,
// programs and certificates that the program needs. It is what --check-host adds.
func (r programRelease) checkMachine(root *tree.Node) error {
	var found inspect.Findings
	var address, mailerURL *tree.Node // the first address block, and the last url of a mailer

	superseded := inspect.Superseded(r.table(), root)
	for path, n := range r.known(root) {
		checkAccounts(path, n, &found) // the program looks these up as it reads them
		if superseded[n] != nil {
			continue
		}

		switch path {
		case "mailbox.mail-spool", "mailbox.mailbox-pattern":
			checkSpool(n, &found)
		case "mandatory-locking.lock-directory", "virtdomain.passwd-dir":
			checkDirectory(n.Value(), n.Value().Text(), &found)
		case "pidfile", "stat-file", "bulletin-db":
			checkDirectory(n.Value(), filepath.Dir(n.Value().Text()), &found)
		case "address":
			address = cmp.Or(address, n)
		case "mailer.url":
			mailerURL = n
		}
	}

	checkSendmail(address, mailerURL, &found)
	if r.offersTLS() || r.isThirdParty() {
		r.checkTLSFiles(root, &found)
	}
	return found.Err()
}

// checkAccounts adds an error for each user or group that the statement n names, and that this machine lacks.
func checkAccounts(path string, n *tree.Node, found *inspect.Findings) {
	for v := range inspect.ItemsOf(n) {
		name := v.Text()
		switch path {
		case "retain-groups", "group":
			if !inspect.HasGroup(name) {
				found.Errorf(v.Span(), "this machine has no group '%s'; write a group's name", name)
			}
		case "apop-database-owner":
			_, err := strconv.Atoi(name)
			isNumber := err == nil
			if !isNumber && !inspect.HasUser(name) {
				found.Errorf(v.Span(), "this machine has no user '%s'; write a user's name or number", name)
			}
		}
	}
}

// checkSpool looks for the directory that all users' mailboxes are below.
// For "maildir:///home/${user}/Maildir", that is /home.
func checkSpool(n *tree.Node, found *inspect.Findings) {
	u := parseURL(n.Value().Text())
	dir, _, _ := strings.Cut(u.path, "$")
	if n.Keyword() == "mailbox-pattern" {
		dir = filepath.Dir(dir)
	}

	// A mailbox that cannot work anywhere has a warning already.
	if u.host == "" && filepath.IsAbs(dir) && checkMailbox(n) == nil {
		checkDirectory(n.Value(), dir, found)
	}
}

// checkDirectory warns at v if this machine lacks dir.
func checkDirectory(v tree.Value, dir string, found *inspect.Findings) {
	if inspect.IsMissing(dir) {
		found.Warnf(v.Span(), code.MissingDirectory,
			"create it, or correct its name", "this machine has no directory %s", dir)
	}
}

// checkSendmail looks for the program that takes outgoing mail. Either node may be nil. With no mailerURL,
// that program is sendmail, and is looked for only if an address block shows that mail is to be sent.
func checkSendmail(address, mailerURL *tree.Node, found *inspect.Findings) {
	if mailerURL != nil {
		m, _ := parseMailer(mailerURL.Value().Text()) // a bad URL, or a relay, has no program
		found.CheckProgram(mailerURL.KeywordSpan(), m.program, "no mail can be sent")
	} else if address != nil {
		// Only mail reads address blocks, and it has other files, which we do not read.
		found.CheckProgram(address.KeywordSpan(), defaultSendmail,
			`mail can send only if /etc/mail.rc or a user's .mailrc has set sendmail="URL"`)
	}
}
