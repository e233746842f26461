package preproc

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/grecs-go/grecs/internal/report"
)

// command builds the filter's command. Defines and file names are arguments of
// their own, never part of shell text. release frees what the command needed.
func (f *filter) command(ctx context.Context, embeddedSetup string) (cmd *exec.Cmd, release func(), err error) {
	handed, err := f.chooseSetup(embeddedSetup)
	if err != nil {
		return nil, nil, err
	}
	var extra []*os.File
	release = func() {}
	if handed != "" {
		if f.setupArg, extra, release, err = handOver(handed); err != nil {
			return nil, nil, err
		}
	}
	args, err := f.arguments(embeddedSetup, handed == embeddedSetup)
	switch {
	case err != nil:
		release()
		return nil, nil, err
	case f.job.Command == "":
		cmd = exec.CommandContext(ctx, "m4", append(f.m4Options(), args...)...)
	case len(args) == 0:
		cmd = exec.CommandContext(ctx, "sh", "-c", "--", f.job.Command)
	default:
		script := strings.TrimRight(f.job.Command, " \t\n;") + ` "$@"`
		cmd = exec.CommandContext(ctx, "sh", append([]string{"-c", "--", script, "sh"}, args...)...)
	}
	cmd.ExtraFiles = extra
	return cmd, release, nil
}

// chooseSetup settles which setup file the filter reads. It returns the text of
// one that the filter cannot open by name.
func (f *filter) chooseSetup(embedded string) (string, error) {
	if files := f.job.Files; files != nil {
		f.setupAs = files.Search(setupName)
		if f.job.Portable {
			f.checkSetup()
		}
	}
	switch {
	case f.setupAs == "" && f.job.Command != "":
		return "", nil
	case f.setupAs == "":
		f.setupAs = setupName + ".m4"
		return embedded, nil
	}
	text, _, err := f.job.Files.Read(f.setupAs, f.job.Limits.Bytes)
	if err != nil || !f.seesOurFiles() {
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

func (f *filter) seesOurFiles() bool {
	files := f.job.Files
	return files != nil && files.Root == nil && files.FS == nil
}

func (f *filter) m4Options() []string {
	options := []string{"-s"}
	if f.seesOurFiles() {
		for _, dir := range f.job.Files.Dirs {
			options = append(options, "-I", dir)
		}
	}
	return options
}

func (f *filter) arguments(embedded string, useEmbedded bool) ([]string, error) {
	var early, late []string
	for _, define := range f.job.Defines {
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
	if f.setupArg == "" {
		return early, nil
	}
	return append(append(append(early, f.setupArg), late...), "-"), nil
}

func mentions(setup, name string) bool {
	return strings.Contains(setup, "`"+name+"'")
}
