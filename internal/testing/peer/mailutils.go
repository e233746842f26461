package peer

import (
	"os"
	osuser "os/user"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// Mailutils returns one of its programs, such as imap4d. The release is "3.15", which
// is installed on this machine, or "3.19", which is in the system that .ci/debian13 installs.
func Mailutils(program, release string) Daemon {
	return Daemon{
		Program:  testenv.Program{Name: program, Package: "mailutils-" + program, Debian13: release == "3.19"},
		siteWide: true,
	}
}

// withSiteFile returns the command line that runs the program with args, and with file as its
// site-wide file. No option of Mailutils names that file, so the program gets a private /etc.
func (d Daemon) withSiteFile(tb testing.TB, file string, args ...string) []string {
	tb.Helper()
	if os.Geteuid() != 0 {
		testenv.Missing(tb, "root")
	}

	// The script needs mounts of its own. The command that enters Debian 13 already provides them.
	argv := d.Argv(tb)
	enter := argv[:len(argv)-1]
	program := argv[len(argv)-1]
	if !d.Debian13 {
		enter = []string{"unshare", "--mount"}
	}

	const script = `mount -t tmpfs tmpfs /mnt && mkdir /mnt/upper /mnt/work &&
		mount -t overlay -o lowerdir=/etc,upperdir=/mnt/upper,workdir=/mnt/work overlay /etc &&
		cp "$1" /etc/mailutils.conf && shift && exec "$@"`
	return slices.Concat(enter, []string{"sh", "-c", script, "sh", file, program}, args)
}

// shellWithSiteFile is like withSiteFile, but runs a shell script in the program's system.
func (d Daemon) shellWithSiteFile(tb testing.TB, file, script string, args ...string) []string {
	tb.Helper()

	// The script runs the program. If the program were missing, it would only seem to do nothing.
	d.Argv(tb) // it calls testenv.Missing if there is no such program

	shell := d
	shell.Name = "sh"
	return shell.withSiteFile(tb, file, append([]string{"-c", script, "sh"}, args...)...)
}

// runOffline runs a command line of withSiteFile with no network.
// It returns what the command has said, and whether it has exited with 0.
func runOffline(tb testing.TB, argv []string) (said string, ok bool) {
	tb.Helper()
	return testenv.Program{Name: argv[0], Package: "util-linux"}.Run(tb, argv[1:]...)
}

// progressLine matches the lines of --config-lint that name the file and are no complaint.
var progressLine = regexp.MustCompile(`(?m)^.*(opening configuration|parsing) file.*$`)

// lintSiteFile has the program check file as its site-wide file. Its complaints name file.
func (d Daemon) lintSiteFile(tb testing.TB, file string) (said string, ok bool) {
	tb.Helper()
	said, ok = runOffline(tb, d.withSiteFile(tb, file, "--config-lint"))
	complaints := progressLine.ReplaceAllString(said, "")
	return strings.ReplaceAll(complaints, "/etc/mailutils.conf", file), ok
}

// A Delivery is what the real mail does. A field is empty if that part fails.
type Delivery struct {
	From    string // the sender
	Mailer  string // the path of the program that gets the message
	Mailbox string // the mailbox that mail opens
}

var (
	sentLine    = regexp.MustCompile(`sent (\S+) .*-f (\S+)`)    // sent /usr/sbin/sendmail -oi -f root@host -t
	mailboxLine = regexp.MustCompile(`(?m)^"(.*)": \d+ message`) // "/var/mail/root": 0 messages
)

// Send has mail send a message as root, and then open root's mailbox. site is the text of the
// site-wide file, and user is the text of ~/.mail, which does not exist if user is empty.
// The texts may name the program dir/other and the directory dir/spool, which Send creates.
func (d Daemon) Send(tb testing.TB, dir, site, user string) Delivery {
	tb.Helper()

	// The stand-in for sendmail records its own path and its arguments.
	const sendmail = "#!/bin/sh\ncat >/dev/null\necho \"sent $0 $*\" >$HOME/sent\n"
	home := tb.TempDir()
	files := testenv.Files{
		home + "/site":       site,
		home + "/.mailrc":    "set emptystart\n",
		dir + "/other":       sendmail,
		dir + "/spool/.keep": "",
	}
	if user != "" {
		files[home+"/.mail"] = user
	}
	testenv.Write(tb, files)
	testenv.Check(tb, os.Chmod(dir+"/other", 0o700))

	// The machine's own sendmail and mailboxes are hidden.
	const script = `mount -t tmpfs tmpfs /var/mail && mount -t tmpfs tmpfs /usr/sbin && cp "$1/other" /usr/sbin/sendmail &&
		export HOME=$2 && echo 127.0.0.1 "$(uname -n)" >/etc/hosts
		echo hi | mail -s test root@localhost; cat "$HOME/sent"; echo folder | mail -N`
	said, _ := runOffline(tb, d.shellWithSiteFile(tb, home+"/site", script, dir, home))

	var delivery Delivery
	if match := sentLine.FindStringSubmatch(said); match != nil {
		delivery.Mailer = match[1]
		delivery.From = match[2]
	}
	if match := mailboxLine.FindStringSubmatch(said); match != nil {
		// Show the mailbox as it would be with root's usual home directory.
		root, err := osuser.Lookup("root")
		testenv.Check(tb, err)
		delivery.Mailbox = strings.Replace(match[1], home, root.HomeDir, 1)
	}
	return delivery
}
