package preproc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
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

	// safeBuiltins are the rest of those in the manual of GNU m4 1.4.19.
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

// m4 keeps a large diversion in a temporary file. None can be created in this directory.
const noTemporaryFiles = "TMPDIR=/dev/fd"

// refusal matches what the prelude's macros print: the file, the line, the number of arguments and the name.
var refusal = lexical.Regexp(`grecs__refused (.*):(\d+):(\d+):` + namePrefix + `(.*)\n`)

func (f *filter) prelude() string {
	if f.sharesFileSystem() {
		return preludeWithout(unsafeBuiltins)
	}
	return preludeWithout(slices.Concat(unsafeBuiltins, readingBuiltins))
}

func preludeWithout(removed []string) string {
	var text strings.Builder
	for _, name := range []string{"errprint", "__file__", "__line__"} { // under names that no setup renames
		fmt.Fprintf(&text, "define(`grecs__%s', defn(`%s'))", strings.Trim(name, "_"), name)
	}
	for _, name := range removed {
		arguments := "$#" // without any, most builtins are plain words
		if name == "debugfile" || name == "undivert" {
			arguments = "1"
		}
		fmt.Fprintf(&text, "define(`%s', `grecs__errprint(grecs__refused grecs__file:grecs__line:%s:%s$0\n)%[3]s$0')",
			name, arguments, namePrefix)
	}
	return text.String() + "dnl\n"
}

// reportRefusals logs each call of a removed builtin, and returns the rest of m4's standard error.
func (f *filter) reportRefusals(stderr string) string {
	if len(stderr) == maxStderr {
		f.job.Log.Errorf(f.input.Whole(), code.Limit, "", "m4 printed more messages than the limit of %d KiB", maxStderr>>10)
	}
	cannot := "run commands or write files"
	if !f.sharesFileSystem() {
		cannot = "run commands or open files"
	}
	for _, match := range refusal().FindAllStringSubmatch(stderr, -1) {
		if line, _ := strconv.Atoi(match[2]); match[3] != "0" {
			f.job.Log.Errorf(f.callSpan(match[1], line, match[4]), code.Macro, "",
				"%s is not available, since restricted m4 cannot %s; if you trust the file, read it with --m4",
				report.Quote(match[4]), report.Public(cannot))
		}
	}
	return refusal().ReplaceAllString(stderr, "")
}

var preludeName = lexical.Regexp(`grecs__(errprint|file|line|refused)\b`)

// reportPrelude refuses a text that reaches into the prelude, as defn of a removed builtin does.
func (f *filter) reportPrelude(stdout string) {
	if preludeName().MatchString(stdout) || preludeName().MatchString(f.input.String()) {
		f.job.Log.Errorf(f.input.Whole(), code.Macro, "if you trust the file, read it with --m4",
			"the text uses the definition of a builtin that restricted m4 has removed, or a name that it reserves")
	}
}

// callSpan returns the position of a macro call that m4 has given by file and line.
func (f *filter) callSpan(file string, line int, macro string) source.Span {
	if !f.isInput(file) {
		other := source.Literal(f.userName(file), "")
		return other.Shifted(0, 0, source.Shift{File: other.Marks()[0].File, Name: f.userName(file), Lines: int32(line - 1)})
	}
	start, end := f.input.Line(line - 1)
	if at := strings.Index(f.input.String()[start:end], macro); at >= 0 {
		start, end = start+at, start+at+len(macro)
	}
	return f.input.Span(start, end)
}

// A probeKey identifies a program and a prelude.
type probeKey struct {
	path, prelude  string
	size, modified int64
}

// probed caches the programs that findRestrictable has accepted.
var probed sync.Map

var (
	errNotRestrictable = errors.New("the installed m4 cannot be restricted, as only GNU m4 can")
	dumpedBuiltin      = lexical.Regexp(`(?m)^\w+:\t<(\w+)>$`)
)

// findRestrictable returns the path of m4, once it has shown that only safe builtins are left after the prelude.
func (f *filter) findRestrictable() (string, error) {
	path, err := findM4()
	if err != nil {
		return "", errors.New("m4 is not installed")
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	key := probeKey{path, f.prelude(), info.Size(), info.ModTime().UnixNano()}
	if _, accepted := probed.Load(key); accepted {
		return path, nil
	}
	_, dump, err := f.ask(path, key.prelude+"dumpdef\n")
	if err != nil || !strings.Contains(dump, "define:\t<define>\n") {
		return "", errNotRestrictable
	}
	for _, match := range dumpedBuiltin().FindAllStringSubmatch(dump, -1) {
		if !slices.Contains(safeBuiltins, match[1]) &&
			(!f.sharesFileSystem() || !slices.Contains(readingBuiltins, match[1])) {
			return "", errNotRestrictable
		}
	}
	probed.Store(key, true)
	return path, nil
}

// ask gives m4 a short input that starts with a prelude, and returns what it prints.
func (f *filter) ask(program, input string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(f.job.Ctx, f.job.Limits.PreprocessorTime)
	defer cancel()
	output, messages := &cappedText{room: maxStderr, full: cancel}, &cappedText{room: maxStderr, full: cancel}
	cmd := exec.CommandContext(ctx, program)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), output, messages
	cmd.Env = append(inEnglish(cmd.Environ()), noTemporaryFiles)
	err = cmp.Or(f.run(cmd), ctx.Err())
	return output.text.String(), messages.text.String(), err
}
