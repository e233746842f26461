package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/internal/model/report"
)

// saveResults writes the rule and the file of -o, once every check has passed.
func (l *linter) saveResults() error {
	if l.read.Schema != cli.Stdin {
		l.inputs.add(input{path: l.read.Schema})
	}

	savesContents := l.hasOutputFile() && !l.ruleOnly
	if savesContents {
		if err := l.checkNotAnInput(l.output); err != nil {
			return err
		}
	}

	// The rule comes first. If it cannot be written, the old output stays, and make will try again.
	if l.writesRule() {
		if err := l.saveRule(); err != nil {
			return err
		}
	}
	if savesContents {
		return replaceFile(l.output, l.pending.Bytes())
	}
	return nil
}

// saveRule writes the rule for make to its file, or to standard output.
func (l *linter) saveRule() error {
	targets := l.targets
	if len(targets) == 0 {
		targets = []string{l.output}
	}
	rule, err := ruleText(targets, l.inputs.all, l.emptyRules)
	if err != nil {
		return err
	}

	name := l.ruleDestination()
	if name == "" || name == "-" {
		_, err := os.Stdout.WriteString(rule)
		return err
	}
	if err := l.checkNotAnInput(name); err != nil {
		return err
	}
	return replaceFile(name, []byte(rule))
}

// checkNotAnInput returns an error if the file called name has been read, under any name.
func (l *linter) checkNotAnInput(name string) error {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil //nolint:nilerr // a new file cannot have been read
	}

	// A file may also have been read as standard input, or as the candidate of --as.
	var read []fs.FileInfo
	for _, operand := range l.Flags.Args() {
		if operand == cli.Stdin {
			stdin, _ := os.Stdin.Stat()
			read = append(read, stdin)
		} else if l.as != "" {
			candidate, _ := os.Stat(operand)
			read = append(read, candidate)
		}
	}
	for _, in := range l.inputs.all {
		other, _ := os.Stat(in.path)
		read = append(read, other)
	}

	for _, other := range read {
		if os.SameFile(info, other) { // this is false if other is nil
			return report.FileErrorf(name, "this file is an input, so it is not overwritten; name another for the output")
		}
	}
	return nil
}

// replaceFile gives the file called name the contents data, in one step.
func replaceFile(name string, data []byte) error {
	release := cli.HoldSignals() // a signal must not leave the temporary file behind
	defer release()

	if err := writeAndRename(name, data); err != nil {
		return report.FileErrorf(name, "cannot write the file: %v", withoutPath(err))
	}
	return nil
}

// withoutPath returns the cause of err, which may name a temporary file.
func withoutPath(err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return cause
	}
	return err
}

// writeAndRename does the work of replaceFile. A file that exists keeps its permissions.
func writeAndRename(name string, data []byte) error {
	old, err := os.Stat(name)
	exists := err == nil
	if exists && !old.Mode().IsRegular() { // a device or a pipe must not be replaced
		return os.WriteFile(name, data, 0o666)
	}

	mode := fs.FileMode(0o666) // the umask narrows this
	if exists {
		mode = old.Mode().Perm()
		if name, err = filepath.EvalSymlinks(name); err != nil {
			return err
		}
	}

	// The temporary file is hidden, so that no glob includes it.
	dir := filepath.Dir(name)
	file, err := os.OpenFile(filepath.Join(dir, ".grecs-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }() // if it is still there

	_, err = file.Write(data)
	if err == nil && exists {
		err = file.Chmod(mode)
	}
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}

	if err := os.Rename(file.Name(), name); err != nil {
		return err
	}
	return catchUpWithDirectory(name, dir)
}

// catchUpWithDirectory makes the file called name no older than dir, into which it has just been
// renamed. A glob may have listed that directory, and make would then rebuild the file forever.
func catchUpWithDirectory(name, dir string) error {
	info, err := os.Stat(dir)
	if err != nil {
		return fmt.Errorf("examining its directory: %w", err)
	}
	return os.Chtimes(name, time.Time{}, info.ModTime())
}
