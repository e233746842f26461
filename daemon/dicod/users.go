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
	switch {
	case len(c.UserDBs) == 0:
		return "this rule never matches, since no one can log in without a user-db",
			"add a user-db block and capability auth;"
	case slices.Contains(c.Capabilities, "auth"):
	case c.UseSASL != nil && !*c.UseSASL:
		return "this rule never matches, since no one can log in with neither AUTH nor SASL", "add capability auth;"
	case inspect.Last(root, "sasl") == nil:
		return "this rule needs a login, and dicod does not know the AUTH command without the auth capability",
			"add capability auth; or write sasl yes; if all your clients log in with SASL"
	}
	return "", ""
}

// textUsers is the user-db that dicod uses, if it is one of text files.
type textUsers struct {
	block *tree.Node
	dir   string // it is part of a URL that may hold a password, so no message shows it
}

func textUsersOf(root *tree.Node) (users textUsers, isText bool) {
	block := inspect.Last(root, "user-db")
	if block == nil {
		return users, false
	}
	rest, isText := strings.CutPrefix(block.Value().Text(), "text:")
	dir, _, _ := strings.Cut(rest, ";")
	return textUsers{block, path.Join("/", dir)}, isText // even what looks like a host is part of the path
}

// resources are the keywords that name its two files.
var resources = []string{"password-resource", "group-resource"}

// file returns the path that one of the resources names, or "".
func (u textUsers) file(resource string) string {
	if n := inspect.Last(u.block, resource); n != nil {
		return path.Join(u.dir, n.Value().Text())
	}
	return ""
}

func lintUserDB(root *tree.Node, found *inspect.Findings) {
	users, isText := textUsersOf(root)
	if !isText {
		return
	}
	for _, resource := range resources {
		switch n := inspect.Last(users.block, resource); {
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
	for i, consequence := range []string{"no one can log in", "no user is in any group"} {
		if inspect.IsMissing(users.file(resources[i])) {
			found.Warnf(inspect.Last(users.block, resources[i]).Value().Span(), code.NoLogin, "create it, or correct its name",
				"this machine has no such file in the directory of the URL, so %s", consequence)
		}
	}
}

// groupsOf returns a user's groups from a text user-db. The error is fit to show.
func groupsOf(root *tree.Node, user string, read func(name string) (string, error)) (groups []string, err error) {
	users, isText := textUsersOf(root)
	if !isText || users.file("group-resource") == "" || read == nil {
		return nil, errors.New("there is no text user-db with a group file")
	}
	text, err := read(users.file("group-resource"))
	if err != nil {
		return nil, errors.New("the group file of the user-db cannot be read")
	}
	for line := range strings.Lines(text) {
		line = strings.TrimLeft(strings.TrimRight(line, "\r\n"), " \t")
		rest, found := strings.CutPrefix(line, user)
		if group := strings.TrimLeft(rest, " \t"); found && group != rest {
			groups = append(groups, group) // with any blanks or comment after it, as in dicod
		}
	}
	return groups, nil
}
