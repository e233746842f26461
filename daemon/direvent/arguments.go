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
	args, err = r.arguments(w, e, safely)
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

// A manner says whether to repeat the daemon's unsafe treatment of a file's name.
type manner uint8

const (
	safely manner = iota
	exactly
)

// An expansion turns one command into arguments.
type expansion struct {
	command string
	options wordsplit.Options
	manner  manner
}

func (r Release) arguments(w *Watcher, e *environment, m manner) (args []string, err error) {
	x := expansion{command: string(w.Command), manner: m}
	x.options = wordsplit.Options{NoSplit: true, Lookup: e.macros.lookUp, KeepUndefined: !r.ownMacros}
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
	for _, w := range splitCommand(x.command, false) {
		fields, err := x.fieldsOf(w)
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

// script returns the command for a shell. direvent has removed its quotes by then.
func (x expansion) script(macros Macros) string {
	const variable, placeholder = "direvent_file", "\x1e" // a control character, which is no part of a script
	whole := splitCommand(x.command, true)[0]
	if whole.Quote == '\'' {
		return whole.Text
	}
	if x.manner == exactly || macros["file"] == "" {
		return expandText(whole.Text, x.options)
	}
	hidden := maps.Clone(macros)
	hidden["file"] = placeholder
	x.options.Lookup = hidden.lookUp
	var script strings.Builder
	var quote byte // that the shell has open
	for text := expandText(whole.Text, x.options); text != ""; {
		piece := text[:1]
		if piece == `\` && quote != '\'' && len(text) > 1 && text[1:2] != placeholder {
			piece = text[:2]
		}
		text = text[len(piece):]
		switch {
		case piece == placeholder && quote == '\'':
			piece = `'"${` + variable + `}"'`
		case piece == placeholder:
			piece = "${" + variable + "}"
		case piece == string(quote):
			quote = 0
		case quote == 0 && (piece == `"` || piece == "'"):
			quote = piece[0]
		}
		script.WriteString(piece)
	}
	return wordsplit.ForShell(script.String(), Macros{variable: macros["file"]}.lookUp)
}

// expandText decodes the escapes of a text, and its references if the options have a Lookup. Quotes are text.
func expandText(text string, options wordsplit.Options) string {
	escaped := commandToken().ReplaceAllStringFunc(text, func(t string) string {
		if t == `"` || t == "'" {
			return `\` + t
		}
		return t
	})
	words, _ := wordsplit.Split(escaped, options) // a malformed reference gives nothing
	return strings.Join(words, "")
}

func unescape(text string) string { return expandText(text, wordsplit.Options{NoSplit: true}) }

// fieldsOf returns the arguments that one word becomes.
func (x expansion) fieldsOf(w word) (fields []string, err error) {
	text := w.Text
	switch w.Quote {
	case '\'':
		return []string{text}, nil
	case '"':
		return []string{expandText(text, x.options)}, nil
	}
	add := func(more ...string) {
		if len(fields) > 0 && len(more) > 0 {
			fields[len(fields)-1], more = fields[len(fields)-1]+more[0], more[1:]
		}
		fields = append(fields, more...)
	}
	copied := 0
	for _, at := range append(commandToken().FindAllStringIndex(text, -1), []int{len(text), len(text)}) {
		if t := text[at[0]:at[1]]; t == "" || isReference(t) {
			if copied < at[0] {
				add(unescape(text[copied:at[0]]))
			}
			more, err := x.splitValue(expandText(t, x.options))
			if err != nil {
				return nil, err
			}
			add(more...)
			copied = at[1]
		}
	}
	return fields, nil
}

// errOpenQuote means that direvent runs nothing, since it has read a macro's value for quotes.
var errOpenQuote = errors.New("an unquoted macro has a value with a lone quote")

// splitValue reads a macro's value again for blanks, quotes and backslashes. Each blank ends a
// field, even an empty one.
func (x expansion) splitValue(value string) (fields []string, err error) {
	if x.manner == safely { // backslashes are decoded twice
		value = quoteCharacter().ReplaceAllString(strings.ReplaceAll(value, `\`, `\\\\`), `\$0`)
	}
	for off := 0; off < len(value); off++ {
		start, field := off, ""
		for ; off < len(value) && !isBlank(value[off]); off++ {
			switch c := value[off]; c {
			case '\\':
				off++
				field += value[off:min(off+1, len(value))]
			case '"', '\'':
				end := closingQuote(value, off)
				if end < 0 {
					return nil, errOpenQuote
				}
				field, off = field+value[off+1:end], end
			default:
				field += value[off : off+1]
			}
		}
		if value[start] == '\'' && closingQuote(value, start) == off-1 {
			// direvent takes the text of such a field from the command, at the offsets that it has in the value.
			field = x.command[min(start+1, len(x.command)):min(off-1, len(x.command))]
		}
		fields = append(fields, unescape(field))
	}
	return fields, nil
}

var quoteCharacter = lexical.Regexp(`["']`)

// closingQuote returns the offset of the quote that closes the one at open, or -1.
func closingQuote(text string, open int) int {
	for off := open + 1; off < len(text); off++ {
		switch {
		case text[off] == text[open]:
			return off
		case text[off] == '\\' && text[open] == '"':
			off++
		}
	}
	return -1
}
