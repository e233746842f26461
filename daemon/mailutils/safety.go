package mailutils

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// This file has the checks that Mailutils makes of the permissions of a certificate or a key.
// Each check has a name, by which a file can turn it on or off for one kind of file:
//
//	tls-file-checks { key-file (-grdfil); cert-file (awrfil); }

// A safetyRule is one check. It refuses a file if certain bits are set in its mode, or in its directory's mode.
type safetyRule struct {
	name  string // as tls-file-checks writes it
	fault string // what is wrong, written to follow the file's name

	fileBits, dirBits fs.FileMode
	onlyLinks         bool // the rule is only for a symbolic link, or for a file with a second hard link

	// forCertificates says that the rule is on by default for a certificate too. For a key, every rule is.
	forCertificates bool
}

// safetyRules lists the checks, with the worst fault of each kind first. It is no slip that gwrfil
// is on for a certificate and awrfil is not: both releases refuse the mode 0664, and accept 0646.
var safetyRules = []safetyRule{
	{name: "awrfil", fileBits: 0o002, fault: "can be written by anyone"},
	{name: "gwrfil", fileBits: 0o020, fault: "can be written by its group", forCertificates: true},
	{name: "ardfil", fileBits: 0o004, fault: "can be read by anyone"},
	{name: "grdfil", fileBits: 0o040, fault: "can be read by its group"},
	{
		name: "linkwrdir", dirBits: 0o022, onlyLinks: true, forCertificates: true,
		fault: "is a link in a directory that others can write",
	},
	{name: "awrdir", dirBits: 0o002, fault: "is in a directory that anyone can write"},
	{name: "gwrdir", dirBits: 0o020, fault: "is in a directory that its group can write"},
}

// allRule stands for an oddity of both releases. After the word "all", they refuse every file, even if each named
// check is then turned off. Only "none" or "-all" undoes that. So "all" must turn on a check that has no name.
var allRule = safetyRule{name: "all"}

// isOn reports whether the rule applies to a kind of file, which is key-file, cert-file or ca-file.
// The words of the tls-file-checks blocks in root apply in order, starting from the defaults. "none" turns
// every rule off. A name, "all" or "default" turns on the rules that it stands for, or off if it follows a '-'.
func (rule safetyRule) isOn(root *tree.Node, kind string) bool {
	byDefault := rule.forCertificates || (kind == "key-file" && rule != allRule)

	on := byDefault
	for block := range inspect.Named(root, "tls-file-checks") {
		for v := range inspect.Items(inspect.Named(block, kind)) {
			word := strings.TrimLeft(v.Text(), "+-")
			namesRule := word == rule.name || word == "all" || (word == "default" && byDefault)
			if word == "none" {
				on = false
			} else if namesRule {
				on = !strings.HasPrefix(v.Text(), "-")
			}
		}
	}
	return on
}

// permissions are the facts about one file that the safetyRules look at.
type permissions struct {
	file, dir fs.FileMode
	isLink    bool // it is a symbolic link, or has a second hard link
}

// permissionsOf examines the named file as the release does. ok is false if it cannot be examined.
func (r release) permissionsOf(name string) (p permissions, ok bool) {
	entry, err := os.Lstat(name)
	if err != nil {
		return permissions{}, false
	}
	target, err := os.Stat(name)
	if err != nil {
		return permissions{}, false
	}
	dir, err := os.Stat(filepath.Dir(name))
	if err != nil {
		return permissions{}, false
	}

	p = permissions{file: entry.Mode(), dir: dir.Mode()}
	p.isLink = entry.Mode()&fs.ModeSymlink != 0 || hasSecondName(entry)
	if r.followsLinks {
		p.file = target.Mode()
	}
	return p, true
}

// refuses reports whether the rule, if it is on, refuses a file that has the permissions p.
func (rule safetyRule) refuses(p permissions) bool {
	if rule.onlyLinks && !p.isLink {
		return false
	}
	return p.file&rule.fileBits != 0 || p.dir&rule.dirBits != 0
}

// unsafety returns what the release refuses in the permissions of the named
// file, and how to correct that, or two empty strings. kind is as for safetyRule.isOn.
func (r release) unsafety(root *tree.Node, name, kind string) (fault, hint string) {
	if allRule.isOn(root, kind) {
		return "the checks '" + kind + " all' refuse every file, even " + name,
			"name each check in tls-file-checks, or write default"
	}

	p, ok := r.permissionsOf(name)
	if !ok {
		return "", ""
	}

	for _, rule := range safetyRules {
		if !rule.refuses(p) || !rule.isOn(root, kind) {
			continue
		}
		if rule.fileBits != 0 && p.file&fs.ModeSymlink != 0 { // no chmod can help
			return name + " is a symbolic link, which this release takes for a file that anyone can write",
				"name the file that it points to, or a copy of that file"
		}
		return name + " " + rule.fault,
			"change the permissions, or allow them with tls-file-checks { " + kind + " (-" + rule.name + "); }"
	}
	return "", ""
}
