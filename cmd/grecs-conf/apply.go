package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

const applyAbout = `Usage: grecs-conf apply [OPTION]... SCRIPT FILE...
Make several changes to several files. No file is written unless every file passes.
Each line of SCRIPT is set, add or unset, as on the command line but without the file.
Words are split and quoted as in a shell, and nothing is expanded. SCRIPT may be - for standard input.`

const applyExamples = `  grecs-conf apply changes.txt hosts/*/etc/dicod.conf
  echo 'set .timing no' | grecs-conf apply --dry-run - *.conf`

func newApply() (*cli.Command, func() int) {
	c := cli.New("grecs-conf apply", applyAbout, applyExamples)
	w := newWriter(c)
	w.offerCreate()
	return c, func() int {
		if c.Flags.NArg() < 2 {
			return c.UsageFailure("give a script and at least one file")
		}
		edits, err := readScript(c.Flags.Arg(0))
		if err != nil {
			c.Report(err)
			return cli.BadUsage
		}
		return w.write(c.Flags.Args()[1:], edits)
	}
}

func readScript(name string) (edits []fileedit.Edit, err error) {
	name, raw, err := cli.ReadBytes(name)
	if err != nil {
		return nil, err
	}
	script, err := pipeline.Read(engine.Input{Name: name, Text: string(raw), InMemory: true},
		func(_ *engine.Job, text *source.Text) *source.Text { return text })
	if err != nil {
		for _, d := range diag.From(err) {
			if text, _, _ := report.SpanOf(d).Bounds(); text != nil {
				hideLines(text)
			}
		}
		return nil, err
	}
	hideLines(script)
	text := script.String()
	var mistakes diag.List
	for off := 0; off < len(text); {
		at := diag.Span(script.Span(off, off))
		var words []string
		var edit fileedit.Edit
		words, off, err = splitLine(text, off)
		if err == nil && len(words) > 0 {
			edit, err = editOfWords(words)
			edit.Origin = at
			edits = append(edits, edit)
		}
		if err != nil {
			mistakes = append(mistakes, diag.Errorf(at, "%w", err))
		}
	}
	return edits, report.Deliver(mistakes, nil)
}

// hideLines keeps messages from showing any line of a script, since one may set a password.
func hideLines(script *source.Text) { script.Hide(source.Range{End: len(script.String()) + 1}) }

func editOfWords(words []string) (fileedit.Edit, error) {
	name, commands := words[0], []string{"set", "add", "unset"}
	if !slices.Contains(commands, name) {
		return fileedit.Edit{}, errors.New("a line starts with set, add or unset" + report.Suggest(name, commands))
	}
	c := cli.New(name, "", "")
	c.HidesValues = true
	line := newEditLine(name, c)
	if err := c.ParseWords(words[1:]); err != nil {
		return fileedit.Edit{}, explainScriptOption(err)
	}
	if c.Flags.NArg() == 0 {
		return fileedit.Edit{}, errors.New("give a path after " + name)
	}
	if namesSeveralFiles(append([]string{""}, c.Flags.Args()...)) {
		return fileedit.Edit{}, errors.New("a line names no file; give the files after the script")
	}
	if path := c.Flags.Arg(0); !strings.HasPrefix(path, ".") && pathProblem(path) != nil { // it may be a value
		return fileedit.Edit{}, errors.New("give a path after " + name + ", as in .keyword")
	}

	edit, err := line.editOf(c.Flags.Arg(0), c.Flags.Args()[1:])
	if mistake, ok := errors.AsType[*pathexpr.Error](err); ok { // a path may select by a password
		err = fmt.Errorf("bad path: %w", mistake)
	}
	return edit, err
}

// explainScriptOption names an unknown option if it belongs on the command line
// of apply. err quotes no option, since what looks like one may be a password.
func explainScriptOption(err error) error {
	apply, _ := newApply()
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if isUnknown && apply.Flags.Lookup(unknown.GetSpecifiedName()) != nil {
		return unknown
	}
	return err
}
