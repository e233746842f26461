package direvent

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/wordsplit"
)

// Command returns the program with its arguments, and the environment, that the release runs for an event.
// inherited is the daemon's own environment, as from os.Environ.
//
// It is safer than the daemon in two ways. A file's name is never pasted into a shell command: the script gets a
// variable in its place. And the quotes and backslashes in an unquoted value are only text.
func (r Release) Command(c *Config, w *Watcher, inherited []string, macros Macros) (args, env []string, err error) {
	e := newEnvironment(inherited, macros)
	if err := r.applyAll(e, c, w.environStatements()); err != nil {
		return nil, nil, err
	}

	args, err = r.arguments(w, e, asText)
	return args, e.list(), err
}

// Arguments returns the program and the arguments that the watcher runs for an event, given its
// environment. With the shell option, the program is /bin/sh, and each macro is passed as a shell
// variable, so that its value is never run as code.
//
// It keeps the quotes of a script, and expands the variables in environ. To run what one release
// of the daemon would, use [Release.Command].
func (w *Watcher) Arguments(environ []string, macros Macros) ([]string, error) {
	if slices.Contains(w.Options, "shell") {
		return []string{"/bin/sh", "-c", wordsplit.ForShell(string(w.Command), macros.lookUp)}, nil
	}
	return w.Command.Split(wordsplit.Options{Lookup: newEnvironment(environ, macros).lookUp, KeepUndefined: true})
}

// A nameHandling says whether to repeat the daemon's unsafe treatment of a file's name.
type nameHandling uint8

const (
	asText       nameHandling = iota // the name is never read as code or for quotes; for running a command
	asDaemonDoes                     // the name is pasted in and read again; for explaining what the daemon does
)

// An expansion turns one command into arguments.
type expansion struct {
	command string
	options wordsplit.Options // these say how references are expanded
	names   nameHandling
}

// arguments returns the program and the arguments that the release runs for the watcher w in the environment e.
func (r Release) arguments(w *Watcher, e *environment, names nameHandling) ([]string, error) {
	x := expansion{
		command: string(w.Command),
		options: wordsplit.Options{NoSplit: true, Lookup: e.macros.lookUp, KeepUndefined: !r.ownMacros},
		names:   names,
	}

	// In a script, direvent expands only the macros.
	if slices.Contains(w.Options, "shell") {
		shell := "/bin/sh"
		if !r.ownMacros {
			shell = cmp.Or(e.variables["SHELL"], shell)
		}
		return []string{shell, "-c", x.script(e.macros)}, nil
	}

	if !r.ownMacros {
		x.options.Lookup = e.lookUp
	}
	var args []string
	for _, word := range splitCommand(x.command) {
		fields, err := x.fieldsOf(word)
		if err != nil {
			return nil, err
		}
		args = append(args, fields...)
	}
	if len(args) == 0 {
		return nil, errors.New("its command is empty")
	}
	return args, nil
}

// fileVariable is the shell variable through which a safe script gets the file's name.
const fileVariable = "direvent_file"

// filePlaceholder marks where $file was in a script. It is a control character, which is no part of a script.
const filePlaceholder = "\x1e"

// script returns the text that the shell gets. direvent has removed the command's quotes by then.
func (x expansion) script(macros Macros) string {
	whole := shellWord(x.command)
	if whole.Quoting == singleQuoted {
		return whole.Text
	}
	if x.names == asDaemonDoes || macros["file"] == "" {
		return expandText(whole.Text, x.options)
	}

	// Expand all macros but the file's name, which the shell must never read as code.
	withPlaceholder := maps.Clone(macros)
	withPlaceholder["file"] = filePlaceholder
	x.options.Lookup = withPlaceholder.lookUp
	script := replacePlaceholders(expandText(whole.Text, x.options))

	return wordsplit.ForShell(script, Macros{fileVariable: macros["file"]}.lookUp)
}

// replacePlaceholders puts a reference to fileVariable in place of each filePlaceholder in a script.
// It follows the shell's quotes, since the shell expands no reference between single quotes.
func replacePlaceholders(script string) string {
	var out strings.Builder
	var openQuote byte
	for rest := script; rest != ""; {
		piece := rest[:1]
		isEscape := piece == `\` && openQuote != '\'' && len(rest) > 1 && rest[1:2] != filePlaceholder
		if isEscape {
			piece = rest[:2]
		}
		rest = rest[len(piece):]

		switch {
		case piece == filePlaceholder && openQuote == '\'':
			piece = `'"${` + fileVariable + `}"'` // close the single quotes, and open them again
		case piece == filePlaceholder:
			piece = "${" + fileVariable + "}"
		case piece == string(openQuote):
			openQuote = 0
		case openQuote == 0 && isQuote(piece):
			openQuote = piece[0]
		}
		out.WriteString(piece)
	}
	return out.String()
}

// expandText decodes the escapes of a text, and its references if the options have a Lookup. Quotes are text.
func expandText(text string, options wordsplit.Options) string {
	escaped := commandToken().ReplaceAllStringFunc(text, func(token string) string {
		if isQuote(token) {
			return `\` + token
		}
		return token
	})
	words, _ := wordsplit.Split(escaped, options) // a malformed reference gives nothing
	return strings.Join(words, "")
}

// unescape decodes the escapes of text, and leaves its references and quotes alone.
func unescape(text string) string { return expandText(text, wordsplit.Options{NoSplit: true}) }

// fieldsOf returns the arguments that the word w becomes. Only an unquoted word can become several:
// if the file is "a b", then x${file}y becomes "xa" and "by".
func (x expansion) fieldsOf(w word) ([]string, error) {
	switch w.Quoting {
	case singleQuoted:
		return []string{w.Text}, nil
	case doubleQuoted:
		return []string{expandText(w.Text, x.options)}, nil
	}

	var fields []string
	copied := 0 // the length of the text that fields already holds
	for _, bounds := range commandToken().FindAllStringIndex(w.Text, -1) {
		start, end := bounds[0], bounds[1]
		if !isReference(w.Text[start:end]) {
			continue
		}
		if copied < start {
			fields = appendTouching(fields, unescape(w.Text[copied:start]))
		}

		valueFields, err := x.splitValue(expandText(w.Text[start:end], x.options))
		if err != nil {
			return nil, err
		}
		fields = appendTouching(fields, valueFields...)
		copied = end
	}

	if copied < len(w.Text) {
		fields = appendTouching(fields, unescape(w.Text[copied:]))
	}
	return fields, nil
}

// appendTouching appends more to fields, and joins the first new field to the last old field.
func appendTouching(fields []string, more ...string) []string {
	if len(fields) > 0 && len(more) > 0 {
		fields[len(fields)-1] += more[0]
		more = more[1:]
	}
	return append(fields, more...)
}

// errOpenQuote means that direvent runs nothing, since it has read a macro's value for quotes.
var errOpenQuote = errors.New("an unquoted macro has a value with a lone quote")

// splitValue reads a macro's value again for blanks, quotes and backslashes. Each blank ends a
// field, even an empty one.
func (x expansion) splitValue(value string) ([]string, error) {
	if x.names == asText {
		// Backslashes are decoded twice, by readField and by unescape.
		value = strings.ReplaceAll(value, `\`, `\\\\`)
		value = quoteCharacter().ReplaceAllString(value, `\$0`)
	}

	var fields []string
	for start := 0; start < len(value); {
		field, end, err := readField(value, start)
		if err != nil {
			return nil, err
		}

		isSingleQuoted := value[start] == '\'' && closingQuote(value, start) == end-1
		if isSingleQuoted {
			// direvent takes the text of such a field from the command, at the offsets that it has in the value.
			field = x.command[min(start+1, len(x.command)):min(end-1, len(x.command))]
		}
		fields = append(fields, unescape(field))
		start = end + 1 // after the blank
	}
	return fields, nil
}

// readField reads value from the offset start to the next blank that is neither quoted nor escaped.
// It returns that text without its quotes and backslashes, and the offset at which it stopped.
func readField(value string, start int) (field string, end int, err error) {
	end = start
	for end < len(value) && !isBlank(value[end]) {
		switch value[end] {
		case '\\':
			field += value[end+1 : min(end+2, len(value))]
			end += 2
		case '"', '\'':
			closing := closingQuote(value, end)
			if closing < 0 {
				return "", 0, errOpenQuote
			}
			field += value[end+1 : closing]
			end = closing + 1
		default:
			field += value[end : end+1]
			end++
		}
	}
	return field, end, nil
}

// quoteCharacter matches a single or a double quote.
var quoteCharacter = lexical.Regexp(`["']`)

// closingQuote returns the offset of the quote that closes the quote at the offset open, or -1.
func closingQuote(text string, open int) int {
	for off := open + 1; off < len(text); off++ {
		switch {
		case text[off] == text[open]:
			return off
		case text[off] == '\\' && text[open] == '"':
			off++ // skip the escaped character
		}
	}
	return -1
}
