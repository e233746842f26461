package preproc

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Restricted m4 is GNU m4 with a prelude, which it reads before any text of the user's. The
// prelude replaces each dangerous builtin with a macro that reports the call on standard
// error. Nothing can bring a builtin back, since "builtin" itself is among them.

var (
	// unsafeBuiltins run a command, write a file, or call any builtin by name.
	unsafeBuiltins = []string{"builtin", "debugfile", "esyscmd", "maketemp", "mkstemp", "syscmd"}

	// readingBuiltins read a file, as undivert does if it is given a name.
	readingBuiltins = []string{"include", "sinclude", "undivert"}

	// safeBuiltins are the other builtins in the manual of GNU m4 1.4.19.
	safeBuiltins = []string{
		"__file__", "__line__", "__program__", "changecom", "changequote", "changeword", "debugmode", "decr", "define",
		"defn", "divert", "divnum", "dnl", "dumpdef", "errprint", "eval", "format",
		"ifdef", "ifelse", "incr", "index", "indir", "len", "m4exit", "m4wrap", "patsubst",
		"popdef", "pushdef", "regexp", "shift", "substr", "sysval", "traceoff", "traceon", "translit", "undefine",
	}
)

// namePrefix joins a macro's name into a word that is not expanded again. Quotes would not
// do, since the user's setup may change them. It is removed from the output.
const namePrefix = "grecs__name_"

// noTemporaryFiles is an entry for the environment of restricted m4. m4 keeps a large diversion in a
// temporary file, and no file can be created in this directory.
const noTemporaryFiles = "TMPDIR=/dev/fd"

// refusal matches what the prelude's macros print: the file, the line, the number of arguments and the name.
var refusal = lexical.Regexp(`grecs__refused (.*):(\d+):(\d+):` + namePrefix + `(.*)\n`)

// prelude returns the text that restricts m4. If the load is confined to a root or an fs.FS, or may
// read no files, then m4 may read no files either.
func (f *filter) prelude() string {
	if f.sharesFileSystem() {
		return preludeWithout(unsafeBuiltins)
	}
	return preludeWithout(slices.Concat(unsafeBuiltins, readingBuiltins))
}

// preludeWithout returns a prelude that takes away the builtins in removed. After it, a call such as
// syscmd(date) on line 2 of the file "in" only prints this on standard error:
//
//	grecs__refused in:2:1:grecs__name_syscmd
//
// The call expands to the macro's own name, so that a mere word, as in a comment, stays as it is.
func preludeWithout(removed []string) string {
	var text strings.Builder

	// The replacements need these builtins, under names that no setup renames.
	for _, name := range []string{"errprint", "__file__", "__line__"} {
		fmt.Fprintf(&text, "define(`grecs__%s', defn(`%s'))", strings.Trim(name, "_"), name)
	}

	for _, name := range removed {
		// Without arguments, most builtins are plain words, and reportRefusals lets them pass. These
		// two act even then, so they always claim to have an argument.
		argumentCount := "$#"
		if name == "debugfile" || name == "undivert" {
			argumentCount = "1"
		}
		fmt.Fprintf(&text, "define(`%s', `grecs__errprint(grecs__refused grecs__file:grecs__line:%s:%s$0\n)%[3]s$0')",
			name, argumentCount, namePrefix)
	}
	return text.String() + "dnl\n"
}

// reportRefusals logs each call of a removed builtin, and returns the rest of m4's standard error.
func (f *filter) reportRefusals(stderr string) string {
	// A refusal may be among the messages that were cut off.
	if len(stderr) == maxStderr {
		f.job.Log.Errorf(f.input.Whole(), code.Limit, "", "m4 printed more messages than the limit of %d KiB", maxStderr>>10)
	}

	forbidden := "run commands or write files"
	if !f.sharesFileSystem() {
		forbidden = "run commands or open files"
	}
	for _, match := range refusal().FindAllStringSubmatch(stderr, -1) {
		file, line, argumentCount, macro := match[1], match[2], match[3], match[4]
		if argumentCount == "0" {
			continue // it is only a word
		}

		number, _ := strconv.Atoi(line)
		f.job.Log.Errorf(f.callSpan(file, number, macro), code.Macro, "",
			"%s is not available, since restricted m4 cannot %s; if you trust the file, read it with --m4",
			report.Quote(macro), report.Public(forbidden))
	}
	return refusal().ReplaceAllString(stderr, "")
}

// preludeName matches the names that the prelude keeps for its own use.
var preludeName = lexical.Regexp(`grecs__(errprint|file|line|refused)\b`)

// reportPrelude refuses a text that reaches into the prelude, as defn of a removed builtin does.
func (f *filter) reportPrelude(stdout string) {
	if preludeName().MatchString(stdout) || preludeName().MatchString(f.input.String()) {
		f.job.Log.Errorf(f.input.Whole(), code.Macro, "if you trust the file, read it with --m4",
			"the text uses the definition of a builtin that restricted m4 has removed, or a name that it reserves")
	}
}

// callSpan returns the position of a call of macro, for which m4 has given only the file and the line.
func (f *filter) callSpan(file string, line int, macro string) source.Span {
	if !f.isInput(file) {
		// We have not read that file, so an empty text, renumbered, stands for its line.
		name := f.userName(file)
		empty := source.Literal(name, "")
		return empty.Shifted(0, 0, source.Shift{File: empty.Marks()[0].File, Name: name, Lines: int32(line - 1)})
	}

	// The line lacks the macro's name if another macro has made the call.
	start, end := f.input.Line(line - 1)
	if at := strings.Index(f.input.String()[start:end], macro); at >= 0 {
		start += at
		end = start + len(macro)
	}
	return f.input.Span(start, end)
}

// A probeKey identifies a program and a prelude. The program's size and time of modification are part
// of it, so that an m4 that has been replaced is probed again.
type probeKey struct {
	path, prelude  string
	size, modified int64
}

// probed holds the probeKey of each program that findRestrictable has accepted.
var probed sync.Map

// errNotRestrictable is the error for an m4 that fails the probe.
var errNotRestrictable = errors.New("the installed m4 cannot be restricted, as only GNU m4 can")

// dumpedBuiltin matches a builtin in the output of dumpdef, such as "define:\t<define>". Its group is
// the builtin's original name.
var dumpedBuiltin = lexical.Regexp(`(?m)^\w+:\t<(\w+)>$`)

// findRestrictable returns the path of m4, once a probe has shown that only safe builtins are left after
// the prelude. Another m4, or a later release, may have dangerous builtins that we do not know.
func (f *filter) findRestrictable() (string, error) {
	program, err := findM4()
	if err != nil {
		return "", errors.New("m4 is not installed")
	}
	info, err := os.Stat(program)
	if err != nil {
		return "", err
	}

	key := probeKey{path: program, prelude: f.prelude(), size: info.Size(), modified: info.ModTime().UnixNano()}
	if _, accepted := probed.Load(key); accepted {
		return program, nil
	}

	// dumpdef lists every macro. If define is not among them, we cannot read this m4's list.
	_, dump, err := f.ask(program, key.prelude+"dumpdef\n")
	if err != nil || !strings.Contains(dump, "define:\t<define>\n") {
		return "", errNotRestrictable
	}
	for _, match := range dumpedBuiltin().FindAllStringSubmatch(dump, -1) {
		if !f.allowsBuiltin(match[1]) {
			return "", errNotRestrictable
		}
	}

	probed.Store(key, true)
	return program, nil
}

// allowsBuiltin reports whether restricted m4 may keep the named builtin in this load.
func (f *filter) allowsBuiltin(name string) bool {
	if slices.Contains(readingBuiltins, name) {
		return f.sharesFileSystem()
	}
	return slices.Contains(safeBuiltins, name)
}
