package main

import (
	"iter"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// planChecks returns the checks that the operands stand for, in their order.
// A problem with one file becomes a check too, so that the others still run.
func (o *options) planChecks() ([]*check, error) {
	given, err := o.read.Options()
	if err != nil {
		return nil, err
	}
	given.Inherit = o.inherit
	given.CheckMachine = o.checkMachine
	// -E and --dump print the very file that is named, and give no advice.
	given.WithoutMain = o.printsContents()
	given.NoGuess = o.printsContents()
	given.Watch = o.writesRule() || o.hasOutputFile()
	o.given = given

	var checks []*check
	checkByKey := map[string]*check{}
	for _, operand := range o.Flags.Args() {
		for f, problem := range forEachIncluder(o.filesOf(given, operand)) {
			if problem != nil {
				checks = append(checks, &check{problem: problem})
				continue
			}
			if err := o.checkOptionsFor(f, given); err != nil {
				return nil, err
			}

			// Files with the same main file share a check. But a file that is
			// to be printed is printed as often as it is named.
			key := f.Key()
			c := checkByKey[key]
			if c == nil || o.printsContents() {
				c = new(check)
				checkByKey[key] = c
				checks = append(checks, c)
			}
			c.files = append(c.files, f)
		}
	}
	return checks, nil
}

// checkOptionsFor returns a UsageError if an option cannot apply to f. That is
// known only once the settings have given f its syntax and its daemon.
func (o *options) checkOptionsFor(f readers.File, given readers.Options) error {
	if o.fix && !f.Request().Language.Editable() {
		return cli.Usagef("--fix works only with the syntaxes %s", lexical.FlavorNames)
	}
	if o.checkMachine && f.Daemon == nil && daemon.Lookup(given.Daemon) == nil {
		return cli.Usagef("--check-host needs --daemon")
	}
	return nil
}

// filesOf yields the files that operand stands for, each with any error in resolving it.
func (o *options) filesOf(given readers.Options, operand string) iter.Seq2[readers.File, error] {
	mayBeDirectory := o.as == "" && operand != cli.Stdin && !given.WithoutMain && !o.writesRule()
	if mayBeDirectory && readers.IsDir(given, operand) {
		return readers.Below(given, operand)
	}
	return func(yield func(readers.File, error) bool) {
		yield(o.resolve(given, operand))
	}
}

// resolve returns the way to read the file operand. With --as, its text is read
// as if it were at that other path.
func (o *options) resolve(given readers.Options, operand string) (readers.File, error) {
	if o.as == "" {
		return cli.Resolve(given, operand)
	}

	_, text, readErr := cli.ReadBytes(operand)
	f, err := readers.Candidate(given, o.as, string(text))
	if readErr != nil {
		return f, readErr
	}
	return f, err
}

// forEachIncluder yields each of files, and a shared fragment once for each main
// file that includes it.
func forEachIncluder(files iter.Seq2[readers.File, error]) iter.Seq2[readers.File, error] {
	return func(yield func(readers.File, error) bool) {
		for f, problem := range files {
			includers, err := f.Includers()
			if problem == nil {
				problem = err
			}
			for _, includer := range includers {
				if !yield(includer, problem) {
					return
				}
			}
		}
	}
}
