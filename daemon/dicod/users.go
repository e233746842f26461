package dicod

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// loginObstacle says why a client cannot log in, or returns "". A file that
// has a sasl statement is taken to mean that its clients use SASL.
func (c *Config) loginObstacle(root *tree.Node) (problem, hint string) {
	if len(c.UserDBs) == 0 {
		return "this rule never matches, since no one can log in without a user-db",
			"add a user-db block and capability auth;"
	}
	if slices.Contains(c.Capabilities, "auth") {
		return "", ""
	}

	// Without the AUTH command, only SASL is left.
	switch {
	case c.UseSASL != nil && !*c.UseSASL:
		return "this rule never matches, since no one can log in with neither AUTH nor SASL", "add capability auth;"
	case inspect.Last(root, "sasl") == nil:
		return "this rule needs a login, and dicod does not know the AUTH command without the auth capability",
			"add capability auth; or write sasl yes; if all your clients log in with SASL"
	}
	return "", ""
}

// textUsers is a user-db of text files, such as:
//
//	user-db "text:///etc/dico" { password-resource passwd; group-resource group; }
type textUsers struct {
	block *tree.Node
	dir   string // it is part of a URL that may hold a password, so no message shows it
}

// textUsersOf returns the user-db that dicod uses, which is the last, and reports whether it is of text files.
func textUsersOf(root *tree.Node) (users textUsers, isText bool) {
	block := inspect.Last(root, "user-db")
	if block == nil {
		return users, false
	}

	// The directory ends at any ';'. Even what looks like a host is part of it.
	rest, isText := strings.CutPrefix(block.Value().Text(), "text:")
	dir, _, _ := strings.Cut(rest, ";")
	return textUsers{block: block, dir: path.Join("/", dir)}, isText
}

// resources are the keywords that name the two files of a text user-db.
var resources = []string{"password-resource", "group-resource"}

// file returns the path that one of the resources names, or "".
func (u textUsers) file(resource string) string {
	if n := inspect.Last(u.block, resource); n != nil {
		return path.Join(u.dir, n.Value().Text())
	}
	return ""
}

// lintUserDB warns about a text user-db that lacks a resource, or that repeats its directory in a resource.
func lintUserDB(root *tree.Node, found *inspect.Findings) {
	users, isText := textUsersOf(root)
	if !isText {
		return
	}

	for _, resource := range resources {
		n := inspect.Last(users.block, resource)
		switch {
		case n == nil:
			found.Warnf(users.block.KeywordSpan(), code.NoLogin, "add "+resource+" FILE; the file may be empty",
				"a text user-db needs a %s, or dicod crashes when a client logs in", resource)
		case strings.HasPrefix(n.Value().Text(), users.dir+"/"):
			found.Warnf(n.Value().Span(), code.NoLogin, "write only the name of the file",
				"dicod puts the directory of the URL before this path too, and does not find the file")
		}
	}
}

// checkUserFiles warns about what this machine lacks of a text user-db.
func checkUserFiles(root *tree.Node, found *inspect.Findings) {
	users, isText := textUsersOf(root)
	if !isText {
		return
	}
	if inspect.IsMissing(users.dir + "/") {
		found.Warnf(users.block.KeywordSpan(), code.NoLogin, "write text:///DIRECTORY, where the two files are",
			"this machine has no directory at this URL, so no one can log in")
		return
	}

	consequences := []string{"no one can log in", "no user is in any group"} // in the order of resources
	for i, consequence := range consequences {
		if inspect.IsMissing(users.file(resources[i])) {
			found.Warnf(inspect.Last(users.block, resources[i]).Value().Span(), code.NoLogin, "create it, or correct its name",
				"this machine has no such file in the directory of the URL, so %s", consequence)
		}
	}
}

// groupsOf returns the groups of user from a text user-db, whose group file it gets from read.
// The error is fit to show, since it has no part of the URL.
func groupsOf(root *tree.Node, user string, read func(name string) (string, error)) ([]string, error) {
	users, isText := textUsersOf(root)
	if !isText || users.file("group-resource") == "" || read == nil {
		return nil, errors.New("there is no text user-db with a group file")
	}
	text, err := read(users.file("group-resource"))
	if err != nil {
		return nil, errors.New("the group file of the user-db cannot be read")
	}

	// Each line has a user, blanks and one group: "joe staff".
	var groups []string
	for line := range strings.Lines(text) {
		line = strings.TrimLeft(strings.TrimRight(line, "\r\n"), " \t")
		rest, startsWithUser := strings.CutPrefix(line, user)
		group := strings.TrimLeft(rest, " \t")
		hasBlank := group != rest
		if startsWithUser && hasBlank {
			groups = append(groups, group) // with any blanks or comment after it, as in dicod
		}
	}
	return groups, nil
}
