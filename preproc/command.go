package preproc

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/report"
)

// command builds the filter's command. Defines and file names are arguments of
// their own, never part of shell text.
func (f *filter) command(ctx context.Context, embeddedSetup string) (cmd *exec.Cmd, err error) {
	handed, err := f.chooseSetup(embeddedSetup)
	if err == nil && handed != "" {
		f.setupArg, err = f.passAsFile(handed)
	}
	// On m4's standard input, the text could be read away by a command that m4 runs.
	text := terminated(f.input.String())
	if err == nil && f.isM4() {
		f.inputArg, err = f.passAsFile(text)
	}
	if err != nil {
		return nil, err
	}
	args, err := f.arguments(embeddedSetup, handed == embeddedSetup)
	switch {
	case err != nil:
		return nil, err
	case f.job.Filter.Command == "":
		cmd = exec.CommandContext(ctx, "m4", append(f.m4Options(), args...)...)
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
	cmd.ExtraFiles = f.inherited
	return cmd, nil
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

// chooseSetup decides which setup file the filter reads. If the filter cannot open that by name, it
// returns the text.
func (f *filter) chooseSetup(embedded string) (string, error) {
	if files := f.job.Files; files != nil {
		f.setupAs = files.Search(setupName)
		if f.job.ChecksPortability() {
			f.checkSetup()
		}
	}
	switch {
	case f.setupAs == "" && f.job.Filter.Command != "":
		return "", nil
	case f.setupAs == "":
		f.setupAs = setupName + ".m4"
		return embedded, nil
	}
	text, _, err := f.job.Files.Read(f.setupAs, f.job.Limits.Bytes)
	if err != nil || !f.sharesFileSystem() {
		return text, err
	}
	if f.setupArg = f.setupAs; strings.HasPrefix(f.setupArg, "-") {
		f.setupArg = "./" + f.setupArg
	}
	return "", nil
}

func (f *filter) checkSetup() {
	if files := f.job.Files; f.setupAs == "" && files.Exists("./"+setupName) {
		f.job.Unportable(f.input.Whole(), "pp-setup in the working folder", "runs it", "remove it, or add -I .")
	}
}

func (f *filter) sharesFileSystem() bool {
	files := f.job.Files
	return files != nil && files.Root == nil && files.FS == nil
}

func (f *filter) m4Options() []string {
	options := []string{"-s"}
	if f.sharesFileSystem() {
		for _, dir := range f.job.Files.Dirs {
			options = append(options, "-I", dir)
		}
	}
	return options
}

func (f *filter) arguments(embedded string, useEmbedded bool) ([]string, error) {
	var early, late []string
	for _, define := range f.job.Filter.Defines {
		switch name, _, _ := strings.Cut(define, "="); {
		case name == "":
			return nil, fmt.Errorf("the define %s has no name", report.Quote(define))
		case useEmbedded && mentions(embedded, name):
			// Defined first, a name such as "format" would be renamed with the builtins.
			late = append(late, "-D"+define)
		default:
			early = append(early, "-D"+define)
		}
	}
	switch {
	case f.setupArg != "":
		return slices.Concat(early, []string{f.setupArg}, late, []string{cmp.Or(f.inputArg, "-")}), nil
	case f.inputArg != "":
		return append(early, f.inputArg), nil
	}
	return early, nil
}

func mentions(setup, name string) bool {
	return strings.Contains(setup, "`"+name+"'")
}
