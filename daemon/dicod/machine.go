package dicod

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// CheckFiles warns about each module, dictionary, script, user file and directory that a configuration needs
// and this machine lacks. dicod starts without them. Set it as a loader's Check, and the warnings go
// to that loader's Warn. The error is a [diag.List] of warnings.
func CheckFiles(root *tree.Node) error {
	var found inspect.Findings
	loaded := releaseNamed(inspect.ReleaseOf(root)).instancesOf(root)

	dirs := moduleDirs(root)
	missing := map[string]bool{} // by the module's file
	for _, m := range loaded.all {
		if !hasModule(dirs, m.file) {
			missing[m.file] = true
			found.Warnf(m.at.Span(), code.MissingModule, "install it, or add its directory to module-load-path",
				"this machine has no module '%s', so dicod drops the databases that use it", m.file)
		}
	}

	// A database whose module is missing needs no second warning.
	var scripts scriptChecker
	for db := range inspect.Named(root, "database") {
		if m, at, words := loaded.handlerOf(db); !missing[m.file] {
			checkDictionary(at, m.neededFiles(words, loaded.dbdir), &found)
			scripts.check(m, at, words, &found)
		}
	}

	checkUserFiles(root, &found)
	checkSocketDirs(root, &found)
	return found.Err()
}

// checkSocketDirs warns about each UNIX socket to listen on whose directory this machine lacks.
func checkSocketDirs(root *tree.Node, found *inspect.Findings) {
	for item := range inspect.Items(inspect.Named(root, "listen")) {
		address, _ := keywords.Convert[Address](item) // the load reports a bad address
		if dir := filepath.Dir(address.host); address.network == "unix" && inspect.IsMissing(dir) {
			found.Warnf(item.Span(), code.MissingDirectory, "create it before dicod starts",
				"this machine has no directory %s, so dicod cannot listen here", dir)
		}
	}
}

// moduleDirs returns the directories in which dicod may find a module.
func moduleDirs(root *tree.Node) []string {
	dirs, _ := filepath.Glob("/usr/lib/*/dico") // the pattern is valid
	dirs = append(dirs, "/usr/lib/dico", "/usr/lib64/dico", "/usr/local/lib/dico")
	for _, keyword := range []string{"prepend-load-path", "module-load-path"} {
		for item := range inspect.Items(inspect.Named(root, keyword)) {
			dirs = append(dirs, filepath.SplitList(item.Text())...)
		}
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// hasModule reports whether one of the dirs may have a module's file, with or without a library's suffix.
func hasModule(dirs []string, file string) bool {
	if filepath.IsAbs(file) {
		dirs = []string{"/"}
	}
	return !isInNone(dirs, file, file+".so", file+".la")
}

// checkDictionary warns at handler about the first list in needed of which this machine has no file.
func checkDictionary(handler tree.Value, needed [][]string, found *inspect.Findings) {
	for _, files := range needed {
		if !slices.ContainsFunc(files, func(name string) bool { return !inspect.IsMissing(name) }) {
			found.Warnf(handler.Span(), code.MissingDictionary, "install the dictionary, or correct its name",
				"this machine has no %s, so dicod drops this database", strings.Join(files, " or "))
			return
		}
	}
}

// neededFiles returns the files of a database whose module comes with Dico. One file of each list must exist.
// words are the words of the handler, and dbdir is the directory that all instances of dictorg share.
func (m instance) neededFiles(words []string, dbdir string) [][]string {
	base := option(words, "database")
	switch {
	case m.kind == "outline" && len(words) > 0:
		return [][]string{words[:1]}
	case m.kind == "gcide":
		return [][]string{{filepath.Join(option(words, "dbdir"), "CIDE.A")}}
	case m.kind == "dictorg" && base != "" && base != os.DevNull: // Debian lists that as a placeholder
		if !filepath.IsAbs(base) {
			base = filepath.Join(dbdir, base)
		}
		return [][]string{{base + ".index"}, {base + ".dict", base + ".dict.dz"}}
	}
	return nil
}

// CheckHost checks that this machine has the users, groups and named ports that the
// configuration needs. It looks up no host name. The error is a [diag.List].
func (c *Config) CheckHost() error {
	var found inspect.Findings

	// An account is written as a name, or as + and a number. A group's number need not exist, but a user's must.
	for _, account := range append(slices.Clip(c.replacedUsers), c.User) {
		name := account.Value
		if name == "" {
			continue
		}
		id, byID := strings.CutPrefix(name, "+")
		if (byID && !inspect.HasUserID(id)) || (!byID && !inspect.HasUser(name)) {
			found.Errorf(account.Span, "this machine has no user '%s'; write a user's name, or \"+NUMBER\"", name)
		}
	}
	for _, group := range c.Groups {
		id, byID := strings.CutPrefix(group.Value, "+")
		isID := byID && isNumber(id)
		if !isID && !inspect.HasGroup(group.Value) {
			found.Errorf(group.Span, "this machine has no group '%s'; write a group's name, or \"+NUMBER\"", group.Value)
		}
	}

	for _, address := range c.Listen {
		if port := address.Value.port; port != "" {
			if _, err := net.DefaultResolver.LookupPort(context.Background(), "tcp", port); err != nil {
				found.Errorf(address.Span, "this machine has no service '%s'; write the port's number", port)
			}
		}
	}
	return found.Err()
}
