package direvent

import (
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// This file warns about settings that direvent accepts, but that will not work as they seem to.
// The warnings that depend on the release start at Release.lint, and the others at Watcher.ValidateGrecs.

// usesShell reports whether a watcher block has the shell option.
func usesShell(watcher *tree.Node) bool {
	for option := range inspect.Items(inspect.Named(watcher, "option")) {
		if option.Text() == "shell" {
			return true
		}
	}
	return false
}

// A commandLine is a watcher's command. Its Value is zero if the watcher has none.
type commandLine struct {
	tree.Value
	shell bool   // the watcher has the shell option
	words []word // with the shell option, the whole command is one word
}

// commandOf returns the command of a watcher block.
func commandOf(watcher *tree.Node) commandLine {
	command := commandLine{shell: usesShell(watcher)}
	if n := inspect.Last(watcher, "command"); n != nil {
		command.Value = n.Value()
	}

	if command.shell {
		command.words = []word{shellWord(command.Text())}
	} else {
		command.words = splitCommand(command.Text())
	}
	return command
}

// namesFile reports whether direvent expands $file in the word w.
func namesFile(w word) bool {
	return slices.ContainsFunc(w.References(), func(ref string) bool { return macroName(ref) == "file" })
}

// lintShellInjection warns about a shell command into which direvent pastes the file's name.
func lintShellInjection(command commandLine, found *inspect.Findings) {
	if command.shell && slices.ContainsFunc(command.words, namesFile) {
		found.Warnf(command.Span(), code.ShellInjection,
			`put the commands in a script, call that with \"$file\", and drop the shell option`,
			"direvent pastes the file's name into this shell command, so anyone who can create a file here can run commands")
	}
}

// lintShellSyntax warns about a word such as | or > in a command that no shell runs.
func lintShellSyntax(command commandLine, found *inspect.Findings) {
	if i := slices.IndexFunc(command.words, isShellSyntax); i >= 0 && !command.shell {
		found.Warnf(command.Span(), code.ShellSyntax,
			"put the commands in a script, or add option (shell); put the word in quotes if it is an argument",
			"no shell runs this command, so the program gets '%s' as an argument", command.words[i].Text)
	}
}

// lintArguments warns about a program that has no path, and about a $file without quotes, in a command
// that no shell runs.
func lintArguments(block *tree.Node, command commandLine, found *inspect.Findings) {
	if command.shell || !command.Span().IsValid() {
		return
	}
	words := command.words

	// A reference in the program's name may supply the path.
	mayHavePath := len(words) > 0 && (strings.Contains(words[0].Text, "/") || words[0].References() != nil)
	if !mayHavePath {
		found.Warnf(command.Span(), code.CommandPath, "write the program's whole path, such as /usr/bin/NAME",
			"this command never runs, since direvent does not search PATH")
	}

	hasUnquotedFile := slices.ContainsFunc(words, func(w word) bool { return w.Quoting == unquoted && namesFile(w) })
	if hasUnquotedFile {
		message := "$file is not in quotes, so a name with spaces becomes several arguments"
		if !inspect.IsForPort(block) {
			message += ", and for a name with an apostrophe nothing runs"
		}
		found.Warnf(command.Span(), code.UnquotedMacro, `write \"$file\"`, "%s", message)
		found.Offer(inspect.Rewrite(command.Span(), quoteFileMacro))
	}
}

// isShellSyntax reports whether w looks as if it were meant for a shell, as |, 2>log, done; and $(date) do.
func isShellSyntax(w word) bool {
	const operators = "|&;<>"

	text := strings.TrimLeft(w.Unquoted, "12") // the descriptor of a redirection
	startsWithOperator := text != "" && strings.ContainsAny(text[:1], operators)
	joinsCommands := strings.HasSuffix(text, ";") || strings.Contains(text, "&&")
	substitutesCommand := strings.Contains(text, "`") || strings.Contains(text, "$(")
	return startsWithOperator || joinsCommands || substitutesCommand
}

// lintPatterns warns about several negations, as in file ("!*.c", "!*.h"). A file needs to match only one
// pattern, so each negation lets through what the other excludes.
func lintPatterns(block *tree.Node, found *inspect.Findings) {
	first := ""
	for pattern := range inspect.Items(inspect.Named(block, "file")) {
		text := pattern.Text()
		if !strings.HasPrefix(text, "!") || text == first {
			continue
		}
		if first == "" {
			first = text
			continue
		}

		found.Warnf(pattern.Span(), code.NegatedPatterns, `write one negation for all, such as "!/\\.(c|h)$/"`,
			"a file needs to match only one pattern, so this one matches the files that '%s' excludes", first)
		return
	}
}

// lintJoined warns about file "*.c" "*.h", which the parser of direvent 5.2 joins into one pattern.
func lintJoined(block *tree.Node, found *inspect.Findings) {
	for n := range inspect.Named(block, "file") {
		inList := n.Value().IsList()
		for pattern := range inspect.ItemsOf(n) {
			// A long regular expression may well be in pieces on purpose.
			isRegexp := strings.HasPrefix(strings.TrimPrefix(pattern.Text(), "!"), "/")
			if inspect.IsJoined(pattern) && !isRegexp {
				found.Warnf(pattern.Span(), code.JoinedPatterns, `write a list: file ("*.c", "*.h");`,
					"these strings are joined into the one pattern '%s'", pattern.Text())
				found.Offer(inspect.Rewrite(pattern.Span(), func(written string) string {
					return separatePatterns(written, inList)
				}))
			}
		}
	}
}

// macroNames lists the macros that direvent defines.
var macroNames = []string{"file", "genev_name", "genev_code", "sysev_name", "sysev_code", "self_test_pid"}

// lint adds the warnings that depend on the release. For a port, it leaves out the faults of the C program.
func (r Release) lint(root *tree.Node, found *inspect.Findings) {
	isForPort := inspect.IsForPort(root)
	if inspect.Last(root, "watcher") == nil && r.needsWatcher != "" && !isForPort {
		found.Warnf(root.Span(), code.NoWatcher, "add a watcher block",
			"there is no watcher, and direvent %s %s without one", r.version, r.needsWatcher)
	}

	globalUser := inspect.Last(root, "user")
	for block := range inspect.Named(root, "watcher") {
		r.lintWatcher(block, found)
		lintUser(globalUser, inspect.Last(block, "user"), found)
	}

	// The remaining warnings depend on several watchers at once.
	if !isForPort {
		lintPaths(root, found)
	}
	if r.needsCreate {
		lintNewDirectories(root, found)
	}
	if r.onlyGeneric {
		r.lintSystemEvents(root, found)
	}
}

// lintUser warns if direvent cannot change from the user of the global statement to the user of
// a watcher's own statement. Either statement may be nil.
func lintUser(global, own *tree.Node, found *inspect.Findings) {
	if global == nil || own == nil || canBecome(global.Value().Text(), own.Value().Text()) {
		return
	}
	found.Warnf(own.Value().Span(), code.UserChange, "remove the global user, and give each watcher its own",
		"direvent runs as '%s', which cannot change to another user, so this command never runs", global.Value().Text())
}

// lintWatcher adds the release's warnings about one watcher block.
func (r Release) lintWatcher(block *tree.Node, found *inspect.Findings) {
	command := commandOf(block)
	lintJoined(block, found)
	lintArguments(block, command, found)
	if r.ownMacros {
		lintMacros(command, found)
		lintLiteralWords(command, found)
	}

	for n := range inspect.Named(block, "path") {
		if r.losesFiles && namesEditedFile(n) {
			warnOfSingleFile(n.Value(), found)
		}
	}
	lintTimeout(block, found)
}

// lintTimeout warns about "timeout 0;" in a watcher block.
func lintTimeout(block *tree.Node, found *inspect.Findings) {
	n := inspect.Last(block, "timeout")
	if n == nil || n.NumValues() == 0 {
		return
	}

	isZero := strings.Trim(n.Value().Text(), "0x") == "" // 0, 00 or 0x0
	if isZero {
		found.Warnf(n.Value().Span(), code.ZeroTimeout, "write a large number of seconds, such as 86400",
			"0 does not mean no limit: direvent kills each command at once")
		found.Offer(inspect.Replace(n.Value().Span(), "86400"))
	}
}

// canBecome reports whether direvent, running as the user global, can run a command as user.
func canBecome(global, user string) bool { return global == "" || global == "root" || global == user }

// lintMacros warns about the first reference in command that is not to a macro, such as $HOME.
// direvent 5.2 replaces it with nothing.
func lintMacros(command commandLine, found *inspect.Findings) {
	hint := "write one of $" + strings.Join(macroNames, ", $") + "; a script can read the environment"
	if command.shell {
		hint = `write one of the macros, such as $genev_name; for a variable of the shell, write \\$NAME`
	}

	for _, w := range command.words {
		for _, ref := range w.References() {
			name := macroName(ref)
			hasDefault := strings.HasPrefix(ref, "${"+name+":-")
			if !slices.Contains(macroNames, name) && !hasDefault {
				found.Warnf(command.Span(), code.UnknownMacro, hint,
					"direvent 5.2 expands only its own macros, so %s is empty", ref)
				found.Offer(nearestMacro(command.Value, ref))
				return
			}
		}
	}
}

// A watchedPath is a path statement, with the watcher block that holds it.
type watchedPath struct{ statement, watcher *tree.Node }

// lintPaths warns about a directory that two paths reach. Only one of the paths gets its events.
func lintPaths(root *tree.Node, found *inspect.Findings) {
	var paths []watchedPath
	first := map[string]watchedPath{}           // the first statement for each cleaned path
	pathsOf := map[*tree.Node]map[string]bool{} // the paths of each watcher, as they are written

	// Two paths may be spellings of one directory, as /srv and /srv/ are.
	for block := range inspect.Named(root, "watcher") {
		pathsOf[block] = map[string]bool{}
		for n := range inspect.Named(block, "path") {
			name := n.Value().Text()
			current := watchedPath{statement: n, watcher: block}
			paths = append(paths, current)
			pathsOf[block][name] = true

			earlier, seen := first[path.Clean(name)]
			if !seen {
				first[path.Clean(name)] = current
				continue
			}
			if spelling := earlier.statement.Value().Text(); spelling != name {
				found.Warnf(n.Value().Span(), code.ShadowedPath, "write both paths the same way",
					"this is another way to write '%s', and only one of the two gets events", spelling)
				found.Offer(inspect.Replace(n.Value().Span(), spelling))
			}
		}
	}

	// A path may lie below a recursive one, as /srv/in does below /srv. Look at each of its ancestors.
	for _, inner := range paths {
		name := inner.statement.Value()
		dir := path.Clean(name.Text())
		for depth := int64(1); dir != path.Dir(dir); depth++ {
			dir = path.Dir(dir)
			outer, isWatched := first[dir]
			if isWatched && !pathsOf[outer.watcher][name.Text()] && recursesTo(outer.statement, depth) {
				found.Warnf(name.Span(), code.ShadowedPath,
					"give the other watcher this path too, with the same 'recursive' setting",
					"if this is a directory, the recursive watcher at %s no longer sees it", outer.statement.Span().Start())
				break
			}
		}
	}
}

// recursesTo reports whether the statement "path NAME [recursive [DEPTH]];" watches the directories that are
// depth levels below NAME.
func recursesTo(statement *tree.Node, depth int64) bool {
	values := slices.Collect(statement.Values())
	if len(values) < 3 {
		return len(values) == 2 // "recursive" alone has no limit
	}
	levels, _ := keywords.Convert[int64](values[2]) // the load reports a bad number
	return levels < 0 || levels >= depth
}

// textsOf returns the text of each value.
func textsOf(values iter.Seq[tree.Value]) []string {
	var texts []string
	for v := range values {
		texts = append(texts, v.Text())
	}
	return texts
}
