package direvent

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// Warnings about watchers that get no events, or that cause their own.

var editedSuffixes = []string{
	".conf", ".cfg", ".cf", ".ini", ".json", ".yml", ".yaml", ".toml", ".xml", ".txt", ".md", ".csv",
}

// namesEditedFile reports whether a path statement is plainly about a file that people edit.
func namesEditedFile(statement *tree.Node) bool {
	name := statement.Value().Text()
	return statement.NumValues() == 1 && slices.Contains(editedSuffixes, path.Ext(name)) &&
		path.Base(name) != path.Ext(name)
}

func warnOfSingleFile(name tree.Value, found *inspect.Findings) {
	found.Warnf(name.Span(), code.SingleFile,
		fmt.Sprintf("watch its directory: path %q; file %q; event (create, write);",
			path.Dir(name.Text()), path.Base(name.Text())),
		"most editors save a file by putting a new one in its place, and direvent 5.2 then misses its changes")
}

// asksForCreate reports whether direvent 5.2 is told of new entries for the sake of a watcher.
func asksForCreate(w *Watcher) bool {
	return len(w.Events) == 0 || slices.Contains(w.Events, "create") || slices.Contains(w.Events, "CREATE")
}

// lintNewDirectories warns about each recursive path for which no watcher has the event
// create. direvent 5.2 then never learns of a directory that is made after it has started.
func lintNewDirectories(root *tree.Node, found *inspect.Findings) {
	seesCreate := map[string]bool{} // by path, since its watchers share one watch
	for block := range inspect.Named(root, "watcher") {
		for n := range inspect.Named(block, "path") {
			if asksForCreate(eventsIn(block)) {
				seesCreate[n.Value().Text()] = true
			}
		}
	}

	for block := range inspect.Named(root, "watcher") {
		for n := range inspect.Named(block, "path") {
			if reaches(n, 1) && !seesCreate[n.Value().Text()] {
				found.Warnf(n.Value().Span(), code.SkippedDirectory,
					"add create to the events, or add a second watcher of this path with event create and command /bin/true",
					"direvent 5.2 never watches a directory that is made here later, "+
						"since no watcher of this path has the event create")
			}
		}
	}
}

// conditions are the words after which a shell command may do nothing, or work elsewhere.
var conditions = []string{"cd", "if", "case", "test", "[", "[[", "&&", "||"}

// outputs returns the files that a command plainly writes, as it spells them.
func outputs(command string, shell bool) (files []string) {
	words := splitCommand(command, false)
	var arguments []string
	for i, w := range words {
		arguments = append(arguments, w.Text)
		switch redirects := strings.HasPrefix(strings.TrimLeft(w.Unquoted, "12&"), ">"); {
		case !shell:
		case slices.Contains(conditions, w.Text):
			return nil
		case redirects && !strings.Contains(w.Text, ">&"):
			file := strings.TrimLeft(w.Text[strings.IndexByte(w.Text, '>'):], ">")
			if file == "" && i+1 < len(words) {
				file = words[i+1].Text
			}
			files = append(files, strings.TrimSuffix(file, ";"))
		}
	}
	if !slices.ContainsFunc(words, isShellSyntax) && copiesToLast(arguments) {
		last := arguments[len(arguments)-1]
		if strings.HasSuffix(last, "/") {
			last += "$file"
		}
		files = append(files, last)
	}
	return files
}

// copiesToLast reports whether a program makes the file that its last argument names.
func copiesToLast(arguments []string) bool {
	namesTarget := func(argument string) bool { return argument == "-t" || strings.HasPrefix(argument, "--target") }
	return len(arguments) > 2 && slices.Contains([]string{"cp", "mv", "ln"}, path.Base(arguments[0])) &&
		!slices.ContainsFunc(arguments, namesTarget)
}

// lintLoop warns about a command whose output starts it again.
func (w *Watcher) lintLoop(block *tree.Node, command commandLine, found *inspect.Findings) {
	for _, file := range outputs(command.Text(), command.shell) {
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
	for n := range inspect.Named(block, "path") {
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
