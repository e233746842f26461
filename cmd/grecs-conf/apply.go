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

// newApply returns the subcommand apply, as newSubcommand does.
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
			return cli.BadUsage // a script stands for command lines
		}
		return w.write(c.Flags.Args()[1:], edits)
	}
}

// readScript returns the edits of the script called name, which has lines such as
//
//	set .server=web.port 8080
//	add --item .capability mime   # a comment
//
// The error has a diagnostic for each line that is wrong.
func readScript(name string) ([]fileedit.Edit, error) {
	script, err := readScriptText(name)
	if err != nil {
		return nil, err
	}

	var edits []fileedit.Edit
	var mistakes diag.List
	text := script.String()
	for off := 0; off < len(text); {
		lineStart := diag.Span(script.Span(off, off))
		words, next, err := splitLine(text, off)
		off = next
		if err != nil {
			mistakes = append(mistakes, diag.Errorf(lineStart, "%w", err))
			continue
		}
		if len(words) == 0 {
			continue
		}

		edit, err := editOfWords(words)
		if err != nil {
			mistakes = append(mistakes, diag.Errorf(lineStart, "%w", err))
			continue
		}
		edit.Origin = lineStart
		edits = append(edits, edit)
	}
	return edits, report.Deliver(mistakes, nil)
}

// readScriptText reads the script called name, and decodes it as a configuration
// file is decoded. No message will show its lines, not even an error from this call.
func readScriptText(name string) (*source.Text, error) {
	shown, raw, err := cli.ReadBytes(name)
	if err != nil {
		return nil, err
	}

	input := engine.Input{Name: shown, Text: string(raw), InMemory: true}
	script, err := pipeline.Read(input, func(_ *engine.Job, text *source.Text) *source.Text { return text })
	if err != nil {
		for _, d := range diag.From(err) {
			if text, _, _ := report.SpanOf(d).Bounds(); text != nil {
				hideLines(text)
			}
		}
		return nil, err
	}
	hideLines(script)
	return script, nil
}

// hideLines keeps messages from showing any line of script, since a line may set a password.
func hideLines(script *source.Text) {
	script.Hide(source.Range{End: len(script.String()) + 1})
}

// editOfWords returns the edit for the words of one line of a script. Its errors
// quote no word that may be a password.
func editOfWords(words []string) (fileedit.Edit, error) {
	subcommand := words[0]
	allowed := []string{"set", "add", "unset"}
	if !slices.Contains(allowed, subcommand) {
		return fileedit.Edit{}, errors.New("a line starts with set, add or unset" + report.Suggest(subcommand, allowed))
	}

	c := cli.New(subcommand, "", "")
	c.HidesValues = true
	flags := newEditFlags(subcommand, c)
	if err := c.ParseWords(words[1:]); err != nil {
		return fileedit.Edit{}, explainScriptOption(err)
	}
	if c.Flags.NArg() == 0 {
		return fileedit.Edit{}, errors.New("give a path after " + subcommand)
	}

	path := c.Flags.Arg(0)
	values := c.Flags.Args()[1:]
	if isFileInPlaceOfPath(path, values) {
		return fileedit.Edit{}, errors.New("a line names no file; give the files after the script")
	}
	// If the path has been left out, this word is a value, which the error for a bad path would quote.
	if !strings.HasPrefix(path, ".") && checkPathSyntax(path) != nil {
		return fileedit.Edit{}, errors.New("give a path after " + subcommand + ", as in .keyword")
	}

	edit, err := flags.editOf(path, values)
	// A path may select by a password, so keep only the inner error, which does not quote it.
	if mistake, ok := errors.AsType[*pathexpr.Error](err); ok {
		err = fmt.Errorf("bad path: %w", mistake)
	}
	return edit, err
}

// explainScriptOption returns the error to show for err, a mistake among the options
// of a line. The message of err quotes no option, since what looks like an option
// may be a password. But an option of apply itself, such as --dry-run, can be named.
func explainScriptOption(err error) error {
	apply, _ := newApply()
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if isUnknown && apply.Flags.Lookup(unknown.GetSpecifiedName()) != nil {
		return unknown
	}
	return err
}
