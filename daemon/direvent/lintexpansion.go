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

// This file warns about what a shell or incron would expand, and direvent does not.

// incronVariable matches a variable of incron, another program that runs commands when files change.
var incronVariable = lexical.Regexp(`\$@/\$#|\$[@#%&]`)

// incronHints maps each match of incronVariable to what direvent needs in its place.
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

// ownArguments leaves out the words that a program gives to a shell or an interpreter, which does its own
// expansion: all arguments of ssh, and the word after an option such as -c.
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

// lintExpansion warns about a ~ in the paths or the command of a watcher block, and about incron's variables.
func lintExpansion(block *tree.Node, command commandLine, found *inspect.Findings) {
	for n := range inspect.Named(block, "path") {
		if inHome(n.Value().Text() + "/") {
			found.Warnf(n.Value().Span(), code.NotExpanded, "write the whole path",
				"direvent does not expand ~, so it does not watch the home directory")
		}
	}

	words := ownArguments(command.words)
	lintIncronVariables(command, words, found)
	if !command.shell {
		lintTildes(command, words, found)
	}
}

// lintIncronVariables warns about the first variable of incron, such as $#, in the given words of command.
func lintIncronVariables(command commandLine, words []word, found *inspect.Findings) {
	for _, w := range words {
		if !strings.ContainsAny(w.Expandable, "@#%&") {
			continue // this spares most words the slower pattern
		}
		if variable := incronVariable().FindString(w.Expandable); variable != "" && !setsArguments().MatchString(w.Text) {
			found.Warnf(command.Span(), code.UnknownMacro, incronHints[variable],
				"%s is how incron writes it, and direvent does not replace it", variable)
			return
		}
	}
}

// lintTildes warns about the first of the given words of command that starts with ~/.
// An argument whose ~ is in quotes is taken to be meant literally.
func lintTildes(command commandLine, words []word, found *inspect.Findings) {
	for i, w := range words {
		if inHome(w.Text) && (i == 0 || strings.HasPrefix(w.Unquoted, "~")) {
			found.Warnf(command.Span(), code.NotExpanded, "write the whole path",
				"no shell runs this command, so the ~ in '%s' is not expanded", w.Text)
			return
		}
	}
}

// lintLiteralWords warns about a macro that follows single quotes, which direvent 5.2 extends over the whole word.
func lintLiteralWords(command commandLine, found *inspect.Findings) {
	for _, w := range command.words {
		if w.Quoting != singleQuoted {
			continue
		}

		// In 'a'$file, a shell would expand $file.
		outsideQuotes := word{Text: w.Expandable}
		for _, ref := range outsideQuotes.References() {
			if slices.Contains(macroNames, macroName(ref)) {
				found.Warnf(command.Span(), code.NotExpanded, `write \" in place of the single quotes`,
					"direvent 5.2 expands nothing in a word that starts with a single quote, so %s stays as it is", ref)
				return
			}
		}
	}
}
