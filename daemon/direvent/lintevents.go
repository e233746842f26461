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

// This file warns about watchers that miss events, or that cause their own events.

// editedSuffixes are the extensions of files that people change with an editor.
var editedSuffixes = []string{
	".conf", ".cfg", ".cf", ".ini", ".json", ".yml", ".yaml", ".toml", ".xml", ".txt", ".md", ".csv",
}

// namesEditedFile reports whether a path statement is plainly about a file that people edit.
func namesEditedFile(statement *tree.Node) bool {
	name := statement.Value().Text()
	isRecursive := statement.NumValues() != 1
	isOnlySuffix := path.Base(name) == path.Ext(name) // such as .conf, which may be a hidden directory
	return !isRecursive && !isOnlySuffix && slices.Contains(editedSuffixes, path.Ext(name))
}

// warnOfSingleFile adds the warning for a path, name, that is a file and not a directory.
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
			if recursesTo(n, 1) && !seesCreate[n.Value().Text()] {
				found.Warnf(n.Value().Span(), code.SkippedDirectory,
					"add create to the events, or add a second watcher of this path with event create and command /bin/true",
					"direvent 5.2 never watches a directory that is made here later, "+
						"since no watcher of this path has the event create")
			}
		}
	}
}

// conditionWords are the words after which a shell command may do nothing, or work elsewhere.
var conditionWords = []string{"cd", "if", "case", "test", "[", "[[", "&&", "||"}

// writtenFiles returns the files that a command plainly writes, as it spells them: the targets of a
// shell's redirections, and the target of cp, mv or ln.
func writtenFiles(command commandLine) []string {
	words := splitCommand(command.Text()) // command.words has a shell command as one word
	arguments := make([]string, len(words))
	for i, w := range words {
		arguments[i] = w.Text
	}

	var files []string
	if command.shell {
		isCondition := func(argument string) bool { return slices.Contains(conditionWords, argument) }
		if slices.ContainsFunc(arguments, isCondition) {
			return nil
		}
		files = redirectionTargets(words)
	}

	if !slices.ContainsFunc(words, isShellSyntax) && copiesToLast(arguments) {
		last := arguments[len(arguments)-1]
		if strings.HasSuffix(last, "/") { // cp $file dir/ writes dir/$file
			last += "$file"
		}
		files = append(files, last)
	}
	return files
}

// redirectionTargets returns the files to which a shell command sends output, as in >log, 2>>log or > log.
func redirectionTargets(words []word) []string {
	var files []string
	for i, w := range words {
		redirects := strings.HasPrefix(strings.TrimLeft(w.Unquoted, "12&"), ">")
		copiesDescriptor := strings.Contains(w.Text, ">&") // as in 2>&1
		if !redirects || copiesDescriptor {
			continue
		}

		file := strings.TrimLeft(w.Text[strings.IndexByte(w.Text, '>'):], ">")
		if file == "" && i+1 < len(words) {
			file = words[i+1].Text
		}
		files = append(files, strings.TrimSuffix(file, ";"))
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
	for _, file := range writtenFiles(command) {
		if w.reactsToWriting(file) && watches(block, path.Dir(file)) {
			found.Warnf(command.Span(), code.SelfTrigger,
				"write it to a directory that is not watched, or leave it out with a file statement",
				"this command writes '%s' where its own watcher sees that, so each run starts another", file)
			return
		}
	}
}

// reactsToWriting reports whether the watcher's events and patterns plainly select the writing of file,
// which is spelled as in the command, and so may have references.
func (w *Watcher) reactsToWriting(file string) bool {
	name := path.Base(file)
	caused := []string{"write", "change", "MODIFY", "CLOSE_WRITE"}
	if strings.Contains(name, "$") {
		if w.Files != nil || !namesFile(word{Text: name}) {
			return false // the name is not known, so it is not plain what the watcher makes of it
		}
		if file != "$file" { // as with $file.bak, each run makes a new file
			caused = append(caused, "create", "CREATE")
		}
	}

	matches, _ := w.Matches(name) // a pattern that cannot be tried does not match
	isCaused := func(event string) bool { return slices.Contains(caused, event) }
	return matches && (w.Events == nil || slices.ContainsFunc(w.Events, isCaused))
}

// watches reports whether a watcher block gets the events of the directory dir. A command runs in the
// directory of its event, so "." is watched unless the path is a single file.
func watches(block *tree.Node, dir string) bool {
	for n := range inspect.Named(block, "path") {
		watched := path.Clean(n.Value().Text())
		if dir == watched || (dir == "." && !namesEditedFile(n)) {
			return true
		}

		below, isBelow := strings.CutPrefix(dir, watched+"/")
		depth := int64(strings.Count(below, "/") + 1)
		if isBelow && recursesTo(n, depth) {
			return true
		}
	}
	return false
}
