package preproc

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// command builds the filter's command. Defines and file names are arguments of
// their own, never part of shell text.
func (f *filter) command(ctx context.Context) (cmd *exec.Cmd, err error) {
	options := f.m4Options()
	if f.job.Restricted {
		prelude, err := f.passAsFile(f.prelude())
		if err != nil {
			return nil, err
		}
		options = append(options, prelude)
	}
	f.setupArg, err = f.passSetup()
	// On m4's standard input, the text could be read away by a command that m4 runs.
	text := terminated(f.input.String())
	if err == nil && f.isM4() {
		f.inputArg, err = f.passAsFile(text)
	}
	if err != nil {
		return nil, err
	}
	switch args := f.arguments(); {
	case f.job.Filter.Command == "":
		cmd = exec.CommandContext(ctx, f.program, append(options, args...)...)
	case len(args) == 0:
		cmd = exec.CommandContext(ctx, "sh", "-c", "--", f.job.Filter.Command)
	default:
		script := strings.TrimRight(f.job.Filter.Command, " \t\n;") + ` "$@"`
		cmd = exec.CommandContext(ctx, "sh", append([]string{"-c", "--", script, "sh"}, args...)...)
	}
	if f.inputArg == "" {
		cmd.Stdin = strings.NewReader(text)
	}
	if _, err := os.Stat(f.job.Dir); err == nil {
		cmd.Dir = f.job.Dir
	}
	cmd.Env = inEnglish(cmd.Environ())
	if f.job.Restricted {
		cmd.Env = append(cmd.Env, noTemporaryFiles)
	}
	cmd.ExtraFiles = f.inherited
	return cmd, nil
}

// inEnglish returns an environment in which messages are not translated, since we read them. The
// other parts of the locale stay, since they affect how text is treated.
func inEnglish(env []string) []string {
	if all := os.Getenv("LC_ALL"); all != "" { // it would override LC_MESSAGES
		for _, category := range []string{"COLLATE", "CTYPE", "MONETARY", "NUMERIC", "TIME"} {
			env = append(env, "LC_"+category+"="+all)
		}
		env = append(env, "LC_ALL=")
	}
	return append(env, "LC_MESSAGES=C", "LANGUAGE=C")
}

// findM4 returns the path of m4. The BSDs and macOS call GNU's gm4.
func findM4() (string, error) {
	dirs := os.Getenv("PATH")
	if known, found := foundM4.Load(dirs); found {
		if _, err := os.Stat(known.(string)); err == nil {
			return known.(string), nil
		}
	}
	path, err := exec.LookPath("gm4")
	if err != nil {
		path, err = exec.LookPath("m4")
	}
	if err == nil {
		foundM4.Store(dirs, path)
	}
	return path, err
}

// foundM4 caches the path of m4 by the value of PATH, since a search takes as long as a parse.
var foundM4 sync.Map

// knownGNU caches the paths of the programs that have said that they are GNU m4.
var knownGNU sync.Map

// chooseFullM4 picks the program for an m4 that is not restricted, and warns if that is not GNU's.
func (f *filter) chooseFullM4() {
	path, err := findM4()
	if err != nil {
		return // running it reports that
	}
	f.program = path
	if _, known := knownGNU.Load(path); known {
		return
	}
	if answer, _, _ := f.ask(path, "ifdef(`__gnu__', `yes')\n"); answer == "yes\n" {
		knownGNU.Store(path, true)
	} else if f.job.Ctx.Err() == nil {
		f.job.Log.Warnf(f.input.Whole(), code.Preprocessor, "install GNU m4, as gm4 or m4",
			"%s is not GNU m4, so line numbers after m4_dnl may be wrong, and -D may have no effect", path)
	}
}

// passSetup returns the name by which the filter can read its setup, or "" if it has none.
func (f *filter) passSetup() (string, error) {
	switch {
	case f.setupName == "":
		return "", nil
	case f.ownSetup && f.quotes == m4.Brackets:
		return f.passAsFile(f.setup + "m4_changequote([,])m4_dnl\n")
	case f.ownSetup || !f.sharesFileSystem():
		return f.passAsFile(f.setup)
	case strings.HasPrefix(f.setupName, "-"):
		return "./" + f.setupName, nil
	}
	return f.setupName, nil
}

// isPlainM4 reports whether a shell command is one call of m4, to which a file can be added.
func isPlainM4(command string) bool {
	words := strings.Fields(command)
	return len(words) > 0 && slices.Contains([]string{"m4", "gm4"}, path.Base(words[0])) &&
		!strings.ContainsAny(command, "|&;<>#\n") && !slices.Contains(words[:len(words)-1], "-")
}

// terminated adds a final newline, without which a line-based filter may drop the last line.
func terminated(text string) string {
	if text == "" || strings.HasSuffix(text, "\n") {
		return text
	}
	return text + "\n"
}

func (f *filter) sharesFileSystem() bool {
	files := f.job.Files
	return files != nil && files.Root == nil && files.FS == nil
}

func (f *filter) m4Options() []string {
	options := []string{"-s"}
	forDicod := f.job.Filter.BracketQuotes && f.job.AsDaemon // which gives m4 no include path
	if f.sharesFileSystem() && !forDicod {
		for _, dir := range f.job.Files.Dirs {
			options = append(options, "-I", dir)
		}
	}
	return options
}

func (f *filter) arguments() []string {
	var early, late []string
	for _, define := range f.job.Filter.Defines {
		// Defined before our setup, a name such as "format" would be renamed with the builtins.
		if name, _, _ := strings.Cut(define, "="); f.ownSetup && strings.Contains(f.setup, "`"+name+"'") {
			late = append(late, "-D"+define)
		} else {
			early = append(early, "-D"+define)
		}
	}
	switch {
	case f.setupArg != "":
		return slices.Concat(early, []string{f.setupArg}, late, []string{cmp.Or(f.inputArg, "-")})
	case f.inputArg != "":
		return append(early, f.inputArg)
	}
	return early
}
