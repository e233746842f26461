package dicod

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// CheckFiles warns about each module, dictionary and directory that a configuration needs and
// this machine lacks. dicod starts without them. Set it as a loader's Check, and the warnings go
// to that loader's Warn. The error is a [diag.List] of warnings.
func CheckFiles(root *tree.Node) error {
	var found daemon.Findings
	modules := checkModules(root, &found)
	for db := range daemon.Named(root, "database") {
		if handler := daemon.Last(db, "handler"); handler != nil {
			checkDictionary(handler.Value(), modules, &found)
		}
	}
	for item := range daemon.Items(daemon.Named(root, "listen")) {
		address, _ := keywords.Convert[Address](item) // the load reports a bad one
		if dir := filepath.Dir(address.host); address.network == "unix" && daemon.IsMissing(dir) {
			found.Warnf(item.Span(), code.MissingDirectory, "create it before dicod starts",
				"this machine has no directory %s, so dicod cannot listen here", dir)
		}
	}
	return found.Err()
}

func wordsOf(v tree.Value) []string {
	words, _ := wordsplit.Split(v.Text(), wordsplit.Options{}) // the load reports bad quotes
	return words
}

// moduleDirs returns the directories in which dicod may find a module.
func moduleDirs(root *tree.Node) []string {
	dirs, _ := filepath.Glob("/usr/lib/*/dico") // the pattern is valid
	dirs = append(dirs, "/usr/lib/dico", "/usr/lib64/dico", "/usr/local/lib/dico")
	for _, keyword := range []string{"prepend-load-path", "module-load-path"} {
		for item := range daemon.Items(daemon.Named(root, keyword)) {
			dirs = append(dirs, filepath.SplitList(item.Text())...)
		}
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// checkModules returns the command of each module that is found, by its name.
func checkModules(root *tree.Node, found *daemon.Findings) map[string][]string {
	dirs, modules := moduleDirs(root), map[string][]string{}
	for n := range daemon.Named(root, "load-module") {
		for name := range n.Value().Items() {
			at, words := moduleCommand(n, name)
			if hasModule(dirs, words[0]) {
				modules[name.Text()] = words
			} else {
				found.Warnf(at.Span(), code.MissingModule, "install it, or add its directory to module-load-path",
					"this machine has no module '%s', so dicod drops the databases that use it", words[0])
			}
		}
	}
	return modules
}

// moduleCommand returns the file and the arguments of one module of a load-module statement, and where they
// are written.
func moduleCommand(statement *tree.Node, name tree.Value) (at tree.Value, words []string) {
	if command := daemon.Last(statement, "command"); command != nil && len(wordsOf(command.Value())) > 0 {
		return command.Value(), wordsOf(command.Value())
	}
	return name, []string{name.Text()}
}

func hasModule(dirs []string, file string) bool {
	if filepath.IsAbs(file) {
		dirs = []string{"/"}
	}
	return slices.ContainsFunc(dirs, func(dir string) bool {
		return slices.ContainsFunc([]string{"", ".so", ".la"}, func(suffix string) bool {
			return !daemon.IsMissing(filepath.Join(dir, file+suffix))
		})
	})
}

// checkDictionary looks for the files of a handler whose module comes with Dico.
func checkDictionary(handler tree.Value, modules map[string][]string, found *daemon.Findings) {
	words := wordsOf(handler)
	if len(words) == 0 || modules[words[0]] == nil {
		return
	}
	module := modules[words[0]]
	var needed [][]string // one of each must exist
	switch moduleName(module[0]) {
	case "outline":
		needed = [][]string{words[1:min(2, len(words))]}
	case "gcide":
		if dir := option(words, "dbdir"); dir != "" {
			needed = [][]string{{filepath.Join(dir, "CIDE.A")}}
		}
	case "dictorg":
		if base := option(words, "database"); base != "" && base != os.DevNull { // Debian lists that as a placeholder
			if !filepath.IsAbs(base) {
				base = filepath.Join(cmp.Or(option(module, "dbdir"), "."), base)
			}
			needed = [][]string{{base + ".index"}, {base + ".dict", base + ".dict.dz"}}
		}
	}
	for _, files := range needed {
		if len(files) > 0 && !slices.ContainsFunc(files, func(name string) bool { return !daemon.IsMissing(name) }) {
			found.Warnf(handler.Span(), code.MissingDictionary, "install the dictionary, or correct its name",
				"this machine has no %s, so dicod drops this database", strings.Join(files, " or "))
			return
		}
	}
}

// option returns the value of the last NAME=VALUE among some words.
func option(words []string, name string) (value string) {
	for _, word := range words {
		if rest, ok := strings.CutPrefix(word, name+"="); ok {
			value = rest
		}
	}
	return value
}
