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

// Warnings about what direvent accepts, and what will not work as it seems to.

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
	shell bool
	words []word
}

func commandOf(watcher *tree.Node) commandLine {
	command := commandLine{shell: usesShell(watcher)}
	if n := inspect.Last(watcher, "command"); n != nil {
		command.Value = n.Value()
	}
	command.words = splitCommand(command.Text(), command.shell)
	return command
}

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

func lintArguments(block *tree.Node, command commandLine, found *inspect.Findings) {
	words := command.words
	if command.shell || !command.Span().IsValid() {
		return
	}
	if len(words) == 0 || (!strings.Contains(words[0].Text, "/") && words[0].References() == nil) {
		found.Warnf(command.Span(), code.CommandPath, "write the program's whole path, such as /usr/bin/NAME",
			"this command never runs, since direvent does not search PATH")
	}
	if slices.ContainsFunc(words, func(w word) bool { return w.Quote == 0 && namesFile(w) }) {
		message := "$file is not in quotes, so a name with spaces becomes several arguments"
		if !inspect.IsForPort(block) {
			message += ", and for a name with an apostrophe nothing runs"
		}
		found.Warnf(command.Span(), code.UnquotedMacro, `write \"$file\"`, "%s", message)
		found.Offer(inspect.Rewrite(command.Span(), quoteFileMacro))
	}
}

func isShellSyntax(w word) bool {
	const operators = "|&;<>"
	unquoted := strings.TrimLeft(w.Unquoted, "12")
	startsOrEnds := unquoted != "" && (strings.ContainsAny(unquoted[:1], operators) || strings.HasSuffix(unquoted, ";"))
	return startsOrEnds || strings.ContainsAny(unquoted, "`") ||
		strings.Contains(unquoted, "$(") || strings.Contains(unquoted, "&&")
}

// lintPatterns warns about several negations. Each excludes only what all the others exclude too.
func lintPatterns(block *tree.Node, found *inspect.Findings) {
	first := ""
	for pattern := range inspect.Items(inspect.Named(block, "file")) {
		switch text := pattern.Text(); {
		case !strings.HasPrefix(text, "!") || text == first:
		case first == "":
			first = text
		default:
			found.Warnf(pattern.Span(), code.NegatedPatterns, `write one negation for all, such as "!/\\.(c|h)$/"`,
				"a file needs to match only one pattern, so this one matches the files that '%s' excludes", first)
			return
		}
	}
}

// lintJoined warns about quoted patterns that the parser has joined, as that of 5.2 does.
func lintJoined(block *tree.Node, found *inspect.Findings) {
	for n := range inspect.Named(block, "file") {
		inList := n.Value().IsList()
		for pattern := range inspect.ItemsOf(n) {
			if inspect.IsJoined(pattern) && !strings.HasPrefix(strings.TrimPrefix(pattern.Text(), "!"), "/") {
				// a long regexp may well be in pieces
				found.Warnf(pattern.Span(), code.JoinedPatterns, `write a list: file ("*.c", "*.h");`,
					"these strings are joined into the one pattern '%s'", pattern.Text())
				found.Offer(inspect.Rewrite(pattern.Span(), func(written string) string {
					return separatePatterns(written, inList)
				}))
			}
		}
	}
}

var macroNames = []string{"file", "genev_name", "genev_code", "sysev_name", "sysev_code", "self_test_pid"}

// lint warns about the file for one release. A port that reads it with another loader may do better.
func (r Release) lint(root *tree.Node, found *inspect.Findings) {
	if inspect.Last(root, "watcher") == nil && r.needsWatcher != "" && !inspect.IsForPort(root) {
		found.Warnf(root.Span(), code.NoWatcher, "add a watcher block",
			"there is no watcher, and direvent %s %s without one", r.version, r.needsWatcher)
	}
	global := inspect.Last(root, "user")
	for block := range inspect.Named(root, "watcher") {
		r.lintWatcher(block, found)
		if own := inspect.Last(block, "user"); own != nil && global != nil &&
			!canBecome(global.Value().Text(), own.Value().Text()) {
			found.Warnf(own.Value().Span(), code.UserChange, "remove the global user, and give each watcher its own",
				"direvent runs as '%s', which cannot change to another user, so this command never runs", global.Value().Text())
		}
	}
	if !inspect.IsForPort(root) {
		lintPaths(root, found)
	}
	if r.needsCreate {
		lintNewDirectories(root, found)
	}
	if r.onlyGeneric {
		r.lintSystemEvents(root, found)
	}
}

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

func lintTimeout(block *tree.Node, found *inspect.Findings) {
	if n := inspect.Last(block, "timeout"); n != nil && strings.Trim(n.Value().Text(), "0x") == "" && n.NumValues() > 0 {
		found.Warnf(n.Value().Span(), code.ZeroTimeout, "write a large number of seconds, such as 86400",
			"0 does not mean no limit: direvent kills each command at once")
		found.Offer(inspect.Replace(n.Value().Span(), "86400"))
	}
}

// canBecome reports whether direvent, running as its global user, can run a command as another.
func canBecome(global, user string) bool { return global == "" || global == "root" || global == user }

func lintMacros(command commandLine, found *inspect.Findings) {
	hint := "write one of $" + strings.Join(macroNames, ", $") + "; a script can read the environment"
	if command.shell {
		hint = `write one of the macros, such as $genev_name; for a variable of the shell, write \\$NAME`
	}
	for _, w := range command.words {
		for _, ref := range w.References() {
			if name := macroName(ref); !slices.Contains(macroNames, name) && !strings.HasPrefix(ref, "${"+name+":-") {
				found.Warnf(command.Span(), code.UnknownMacro, hint,
					"direvent 5.2 expands only its own macros, so %s is empty", ref)
				found.Offer(nearestMacro(command.Value, ref))
				return
			}
		}
	}
}

// lintPaths warns about a directory that two paths reach. Only one of them gets its events.
func lintPaths(root *tree.Node, found *inspect.Findings) {
	type owner struct{ path, watcher *tree.Node }
	var paths []owner
	first, has := map[string]owner{}, map[*tree.Node]map[string]bool{}
	for block := range inspect.Named(root, "watcher") {
		has[block] = map[string]bool{}
		for n := range inspect.Named(block, "path") {
			name := n.Value().Text()
			paths, has[block][name] = append(paths, owner{n, block}), true
			if other, seen := first[path.Clean(name)]; !seen {
				first[path.Clean(name)] = owner{n, block}
			} else if other.path.Value().Text() != name {
				found.Warnf(n.Value().Span(), code.ShadowedPath, "write both paths the same way",
					"this is another way to write '%s', and only one of the two gets events", other.path.Value().Text())
				found.Offer(inspect.Replace(n.Value().Span(), other.path.Value().Text()))
			}
		}
	}
	for _, inner := range paths {
		dir := path.Clean(inner.path.Value().Text())
		for depth := int64(1); dir != path.Dir(dir); depth++ {
			dir = path.Dir(dir)
			if outer, seen := first[dir]; seen && !has[outer.watcher][inner.path.Value().Text()] && reaches(outer.path, depth) {
				found.Warnf(inner.path.Value().Span(), code.ShadowedPath,
					"give the other watcher this path too, with the same 'recursive' setting",
					"if this is a directory, the recursive watcher at %s no longer sees it", outer.path.Span().Start())
				break
			}
		}
	}
}

// reaches reports whether a path statement recurses to a depth.
func reaches(statement *tree.Node, depth int64) bool {
	values := slices.Collect(statement.Values())
	if len(values) < 3 {
		return len(values) == 2
	}
	levels, _ := keywords.Convert[int64](values[2]) // the load reports a bad one
	return levels < 0 || levels >= depth
}

func textsOf(values iter.Seq[tree.Value]) (texts []string) {
	for v := range values {
		texts = append(texts, v.Text())
	}
	return texts
}
