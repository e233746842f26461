package preproc

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// This file builds the filter's command line. For restricted m4 on Unix it is like this, where the
// four pipes carry the prelude, the defines, the setup and the input:
//
//	m4 -s -I DIR /dev/fd/3 /dev/fd/4 /dev/fd/5 /dev/fd/6

// command builds the filter's command, and sets f.setupArg and f.inputArg to the names that it uses.
func (f *filter) command(ctx context.Context) (*exec.Cmd, error) {
	options := append(f.m4Options(), f.traceOptions()...)
	if f.job.Restricted {
		prelude, err := f.passAsFile(f.prelude())
		if err != nil {
			return nil, err
		}
		options = append(options, prelude)
	}

	beforeSetup, afterSetup, err := f.definitions()
	if err != nil {
		return nil, err
	}
	if beforeSetup != "" {
		name, err := f.passAsFile(beforeSetup)
		if err != nil {
			return nil, err
		}
		options = append(options, name)
	}

	f.setupArg, err = f.passSetup(afterSetup)
	if err != nil {
		return nil, err
	}

	// On m4's standard input, the text could be read away by a command that m4 runs.
	text := withFinalNewline(f.input.String())
	if f.isM4() {
		f.inputArg, err = f.passAsFile(text)
		if err != nil {
			return nil, err
		}
	}

	// The options are for our own m4. A load that has a Command is never restricted, so it needs none.
	var cmd *exec.Cmd
	if f.job.Filter.Command == "" {
		cmd = exec.CommandContext(ctx, f.program, append(options, f.arguments()...)...)
	} else {
		cmd = shellCommand(ctx, f.job.Filter.Command, f.arguments())
	}
	if f.inputArg == "" {
		cmd.Stdin = strings.NewReader(text)
	}

	// Dir may be empty, or may not exist yet, as for a new file in an editor. Naming it would then fail the run.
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

// shellCommand returns the command that runs script with args added at its end. They are passed as
// "$@", so that no define or file name is ever read as shell text.
func shellCommand(ctx context.Context, script string, args []string) *exec.Cmd {
	if len(args) == 0 {
		return exec.CommandContext(ctx, "sh", "-c", "--", script)
	}
	script = strings.TrimRight(script, " \t\n;") + ` "$@"`
	return exec.CommandContext(ctx, "sh", append([]string{"-c", "--", script, "sh"}, args...)...)
}

// inEnglish returns env with the translation of messages turned off, since we parse them. The other
// parts of the locale stay, since they affect how text is treated.
func inEnglish(env []string) []string {
	// LC_ALL would override LC_MESSAGES, so it is replaced by the categories that it stands for.
	if all := os.Getenv("LC_ALL"); all != "" {
		for _, category := range []string{"COLLATE", "CTYPE", "MONETARY", "NUMERIC", "TIME"} {
			env = append(env, "LC_"+category+"="+all)
		}
		env = append(env, "LC_ALL=")
	}
	return append(env, "LC_MESSAGES=C", "LANGUAGE=C")
}

// findM4 returns the path of m4. It prefers gm4, which is what the BSDs and macOS call GNU m4.
func findM4() (string, error) {
	searchPath := os.Getenv("PATH")
	if cached, found := foundM4.Load(searchPath); found {
		program := cached.(string)
		if _, err := os.Stat(program); err == nil {
			return program, nil
		}
	}

	program, err := exec.LookPath("gm4")
	if err != nil {
		program, err = exec.LookPath("m4")
	}
	if err == nil {
		foundM4.Store(searchPath, program)
	}
	return program, err
}

// foundM4 caches the path of m4 by the value of PATH, since a search takes as long as a parse.
var foundM4 sync.Map

// knownGNU caches the paths of the programs that have said that they are GNU m4.
var knownGNU sync.Map

// chooseFullM4 sets f.program for an m4 that is not restricted, and warns if it is not GNU m4.
func (f *filter) chooseFullM4() {
	program, err := findM4()
	if err != nil {
		return // the attempt to run m4 reports that it is missing
	}
	f.program = program
	if _, known := knownGNU.Load(program); known {
		f.isGNU = true
		return
	}

	answer, _, _ := f.ask(program, "ifdef(`__gnu__', `yes')\n")
	if answer == "yes\n" {
		knownGNU.Store(program, true)
		f.isGNU = true
	} else if f.job.Ctx.Err() == nil {
		f.job.Log.Warnf(f.input.Whole(), code.Preprocessor, "install GNU m4, as gm4 or m4",
			"%s is not GNU m4, so line numbers after m4_dnl may be wrong", program)
	}
}

// passSetup returns the name by which the filter can read its setup, or "" if it has no setup.
// The calls in definitions follow the embedded setup.
func (f *filter) passSetup(definitions string) (string, error) {
	switch {
	case f.setupName == "":
		return "", nil
	case f.embeddedSetup && f.quotes == m4.Brackets:
		return f.passAsFile(f.setup + definitions + "m4_changequote([,])m4_dnl\n")
	case f.embeddedSetup || !f.sharesFileSystem():
		return f.passAsFile(f.setup + definitions)
	case strings.HasPrefix(f.setupName, "-"): // it would be taken for an option
		return "./" + f.setupName, nil
	}
	return f.setupName, nil
}

// passAsTemporaryFile lets the filter read text from a file that only this user can open, and returns its name.
func (f *filter) passAsTemporaryFile(text string) (name string, err error) {
	file, err := os.CreateTemp("", "grecs")
	if err != nil {
		return "", err
	}
	f.passed = append(f.passed, file.Name())
	f.cleanups = append(f.cleanups, func() { _ = os.Remove(file.Name()) })

	_, err = file.WriteString(text)
	return file.Name(), errors.Join(err, file.Close())
}

// isPlainM4 reports whether a shell command is one call of m4, to which the input can be added as a
// file. "m4 -s" is such a call, but "m4 | sed 1d" and "m4 - more.m4" are not.
func isPlainM4(command string) bool {
	words := strings.Fields(command)
	if len(words) == 0 {
		return false
	}

	program := path.Base(words[0])
	hasShellSyntax := strings.ContainsAny(command, "|&;<>#\n")
	readsStdinEarly := slices.Contains(words[:len(words)-1], "-")
	return (program == "m4" || program == "gm4") && !hasShellSyntax && !readsStdinEarly
}

// withFinalNewline returns text with a newline at its end, without which a line-based filter may drop
// the last line.
func withFinalNewline(text string) string {
	if text == "" || strings.HasSuffix(text, "\n") {
		return text
	}
	return text + "\n"
}

// sharesFileSystem reports whether a name means the same file to the filter as it does to the load.
// It does not if the load has a root or an fs.FS, or may read no files.
func (f *filter) sharesFileSystem() bool {
	files := f.job.Files
	return files != nil && files.Root == nil && files.FS == nil
}

// m4Options returns the options that make m4 write line markers and search the load's include path.
func (f *filter) m4Options() []string {
	options := []string{"-s"}
	for _, dir := range f.m4Dirs() {
		options = append(options, "-I", dir)
	}
	return options
}

// m4Dirs returns the include path that m4 gets.
func (f *filter) m4Dirs() []string {
	forDicod := f.job.Filter.BracketQuotes && f.job.AsDaemon // dicod gives m4 no include path
	if !f.sharesFileSystem() || forDicod {
		return nil
	}
	return f.job.Files.Dirs
}

// arguments returns the end of the command line: the defines for a command of the user's, the setup
// and the input.
func (f *filter) arguments() []string {
	var args []string
	if f.job.Filter.Command != "" {
		for _, define := range f.job.Filter.Defines {
			args = append(args, "-D"+define)
		}
	}

	if f.setupArg != "" {
		// A filter that is given a file reads its standard input only if "-" says so.
		return append(args, f.setupArg, cmp.Or(f.inputArg, "-"))
	}
	if f.inputArg != "" {
		return append(args, f.inputArg)
	}
	return args
}
