package direvent

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// Warnings about what a shell or incron would expand, and direvent does not.

var incronVariable = lexical.Regexp(`\$@/\$#|\$[@#%&]`)

var incronHints = map[string]string{
	"$@/$#": `write \"$file\"; the command runs in the file's directory`,
	"$#":    `write \"$file\"`,
	"$@":    `write . since the command runs in the file's directory; \"$file\" is the file`,
	"$%":    "write $sysev_name or $genev_name",
	"$&":    "write $sysev_code or $genev_code",
}

// inHome reports whether a path starts as ~/ or ~ann/ does.
func inHome(name string) bool {
	first, _, found := strings.Cut(name, "/")
	return found && strings.HasPrefix(first, "~") && !strings.ContainsAny(first, "$ ")
}

// ownArguments leaves out the words that a program gives to a shell or an interpreter.
func ownArguments(words []word) []word {
	if len(words) > 0 && path.Base(words[0].Text) == "ssh" {
		return words[:1]
	}
	var own []word
	for i, w := range words {
		if i == 0 || !isScriptOption(words[i-1].Text) {
			own = append(own, w)
		}
	}
	return own
}

// isScriptOption reports whether a word is an option such as the -c of sh, or the -ne of perl.
func isScriptOption(text string) bool {
	return strings.LastIndexByte(text, '-') == 0 && strings.ContainsAny(text[len(text)-1:], "ce")
}

// setsArguments matches a shell command in which $@ and $# may have values.
var setsArguments = lexical.Regexp(`\bset |\(\)| -c `)

func lintExpansion(block *tree.Node, command commandLine, found *inspect.Findings) {
	for n := range inspect.Named(block, "path") {
		if inHome(n.Value().Text() + "/") {
			found.Warnf(n.Value().Span(), code.NotExpanded, "write the whole path",
				"direvent does not expand ~, so it does not watch the home directory")
		}
	}
	words := ownArguments(command.words)
	for _, w := range words {
		if !strings.ContainsAny(w.Expandable, "@#%&") {
			continue
		}
		if variable := incronVariable().FindString(w.Expandable); variable != "" && !setsArguments().MatchString(w.Text) {
			found.Warnf(command.Span(), code.UnknownMacro, incronHints[variable],
				"%s is how incron writes it, and direvent does not replace it", variable)
			break
		}
	}
	for i, w := range words {
		if !command.shell && inHome(w.Text) && (i == 0 || strings.HasPrefix(w.Unquoted, "~")) {
			found.Warnf(command.Span(), code.NotExpanded, "write the whole path",
				"no shell runs this command, so the ~ in '%s' is not expanded", w.Text)
			break
		}
	}
}

// lintLiteralWords warns about a macro that follows single quotes, which direvent 5.2 extends over the whole word.
func lintLiteralWords(command commandLine, found *inspect.Findings) {
	for _, w := range command.words {
		for _, ref := range (word{Text: w.Expandable}).References() {
			if w.Quote == '\'' && slices.Contains(macroNames, macroName(ref)) {
				found.Warnf(command.Span(), code.NotExpanded, `write \" in place of the single quotes`,
					"direvent 5.2 expands nothing in a word that starts with a single quote, so %s stays as it is", ref)
				return
			}
		}
	}
}
