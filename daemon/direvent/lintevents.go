package direvent

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/tree"
)

// Warnings about watchers that get no events, or that cause their own.

var editedFile = lexical.Regexp(`[^/]\.(conf|cfg|cf|ini|json|ya?ml|toml|xml|txt|md|csv)$`)

// namesEditedFile reports whether a path statement is plainly about a file that people edit.
func namesEditedFile(statement *tree.Node) bool {
	return statement.NumValues() == 1 && editedFile().MatchString(statement.Value().Text())
}

func warnOfSingleFile(name tree.Value, found *daemon.Findings) {
	found.Warnf(name.Span(), code.SingleFile,
		fmt.Sprintf("watch its directory: path %q; file %q; event (create, write);",
			path.Dir(name.Text()), path.Base(name.Text())),
		"most editors save a file by putting a new one in its place, and direvent 5.2 then misses its changes")
}

var (
	redirection = lexical.Regexp(`^[12&]?>>?`)
	// condition matches a word after which a shell command may do nothing, or work elsewhere.
	condition = lexical.Regexp(`^(cd|if|case|test|\[\[?|&&|\|\|)$`)
)

// outputs returns the files that a command plainly writes, as it spells them.
func outputs(command string, shell bool) (files []string) {
	var arguments []string // of the first program
	words, ended := splitCommand(command, false), false
	for i, w := range words {
		operator := redirection().FindString(w.Bare)
		switch {
		case shell && condition().MatchString(w.Text):
			return nil
		case shell && operator == w.Text && operator != "" && i+1 < len(words):
			files = append(files, strings.TrimSuffix(words[i+1].Text, ";"))
		case shell && operator != "" && !strings.Contains(w.Text, ">&"):
			files = append(files, strings.TrimSuffix(strings.TrimPrefix(w.Text, operator), ";"))
		}
		ended = ended || isShellSyntax(w)
		if !ended {
			arguments = append(arguments, w.Text)
		}
	}
	if len(arguments) > 2 && slices.Contains([]string{"cp", "mv", "ln"}, path.Base(arguments[0])) &&
		!slices.ContainsFunc(arguments, func(a string) bool { return a == "-t" || strings.HasPrefix(a, "--target") }) &&
		!slices.ContainsFunc(words, isShellSyntax) {
		last := arguments[len(arguments)-1]
		if strings.HasSuffix(last, "/") {
			last += "$file"
		}
		files = append(files, last)
	}
	return files
}

// lintLoop warns about a command whose output starts it again.
func (w *Watcher) lintLoop(block *tree.Node, found *daemon.Findings) {
	command, _ := commandOf(block)
	for _, file := range outputs(command.Text(), usesShell(block)) {
		if w.reactsToWriting(file) && watches(block, path.Dir(file)) {
			found.Warnf(command.Span(), code.SelfTrigger,
				"write it to a directory that is not watched, or leave it out with a file statement",
				"this command writes '%s' where its own watcher sees that, so each run starts another", file)
			return
		}
	}
}

func (w *Watcher) reactsToWriting(file string) bool {
	name, events := path.Base(file), []string{"write", "change", "MODIFY", "CLOSE_WRITE"}
	if strings.Contains(name, "$") {
		if w.Files != nil || !namesFile(word{Text: name}) {
			return false // what the patterns make of it is not plain
		}
		if file != "$file" { // each run makes a new file
			events = append(events, "create", "CREATE")
		}
	}
	matches, _ := w.Matches(name) // a pattern that cannot be tried does not match
	return matches && (w.Events == nil || slices.ContainsFunc(w.Events, func(e string) bool {
		return slices.Contains(events, e)
	}))
}

// watches reports whether a watcher gets the events of a directory, where "." is that of the event.
func watches(block *tree.Node, dir string) bool {
	for n := range daemon.Named(block, "path") {
		below, isBelow := strings.CutPrefix(dir, path.Clean(n.Value().Text())+"/")
		switch {
		case dir == "." && !namesEditedFile(n), dir == path.Clean(n.Value().Text()):
			return true
		case isBelow && reaches(n, int64(strings.Count(below, "/")+1)):
			return true
		}
	}
	return false
}
