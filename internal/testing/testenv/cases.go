package testenv

// This file reads the conformance cases, and conformance.go runs them. A txtar file
// holds the cases about one subject. Each case starts with a section of directives,
// and the sections up to the next case hold its texts:
//
//	-- case set changes only the value --
//	run grecs-conf set t.conf .port 81
//	status 0
//	-- file t.conf --
//	port 80; # for now
//	-- after t.conf --
//	port 81; # for now

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/grecs-go/grecs/internal/text/source"
)

// A Case is one run of a command, and what it must do. The README of
// testdata/conformance describes how cases are written.
type Case struct {
	Name  string
	Basis string   // the program whose output was recorded, or "spec"
	Needs []string // programs that must be installed

	// These fields say how the command is run.
	Command []string // the program and its arguments
	Env     []string // further variables, each as NAME=VALUE
	Files   Files    // the files in the working directory
	Stdin   string

	// These fields say what the command must do.
	Status         int
	Stdout         *string // if set, the exact output, apart from its final newlines
	JSON           string  // if set, what the output must parse to
	StdoutPatterns []Pattern
	StderrPatterns []Pattern // if there are no patterns, standard error must be empty
	After          Files     // what files must hold afterwards
	Absent         []string  // files that must not exist afterwards
}

// A Pattern is a regular expression that an output must match, or must not.
type Pattern struct {
	Regexp   string
	Unwanted bool // the output must not match
}

// casesDir is where the cases are, as seen from the directory of a command.
const casesDir = "../../testdata/conformance/"

// Cases returns the cases in testdata/conformance/SUBJECT.txtar. The working directory
// must be the directory of a command, such as cmd/grecs-lint.
func Cases(t *testing.T, subject string) []Case {
	t.Helper()
	name := casesDir + subject + ".txtar"

	var cases []Case
	for _, section := range txtar.Parse([]byte(Read(t, name))).Files {
		title, startsCase := strings.CutPrefix(section.Name, "case ")
		body := string(section.Data)

		var err error
		switch {
		case startsCase:
			cases = append(cases, Case{Name: title, Files: Files{}, After: Files{}})
			err = cases[len(cases)-1].readDirectives(body)
		case len(cases) == 0:
			err = errors.New("it comes before the first case")
		default:
			err = cases[len(cases)-1].readSection(section.Name, body)
		}
		if err != nil {
			t.Fatalf("%s, in case %d, section %q: %v", name, len(cases), section.Name, err)
		}
	}
	return cases
}

// readDirectives reads the lines that follow the title of a case.
func (c *Case) readDirectives(text string) error {
	for line := range strings.Lines(text) {
		directive, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if directive == "" || strings.HasPrefix(directive, "#") {
			continue
		}
		if err := c.readDirective(directive, rest); err != nil {
			return fmt.Errorf("%s: %w", directive, err)
		}
	}

	if len(c.Command) == 0 {
		return errors.New("the case has no run line")
	}
	return nil
}

// readDirective reads one line such as "status 1". The line's first word is directive,
// and rest is what follows it.
func (c *Case) readDirective(directive, rest string) error {
	var err error
	switch directive {
	case "basis":
		c.Basis = rest
	case "status":
		c.Status, err = strconv.Atoi(rest)
	case "run":
		c.Command, err = splitWords(rest)
	case "need":
		c.Needs = append(c.Needs, rest)
	case "env":
		c.Env, err = appendWords(c.Env, rest)
	case "absent":
		c.Absent, err = appendWords(c.Absent, rest)
	case "stdout", "!stdout":
		c.StdoutPatterns, err = appendPattern(c.StdoutPatterns, directive, rest)
	case "stderr", "!stderr":
		c.StderrPatterns, err = appendPattern(c.StderrPatterns, directive, rest)
	default:
		err = errors.New("there is no such directive")
	}
	return err
}

// appendWords appends the words of line to list.
func appendWords(list []string, line string) ([]string, error) {
	words, err := splitWords(line)
	return append(list, words...), err
}

// appendPattern appends the pattern of a line such as "!stderr unknown keyword" to
// patterns. The line's first word is directive. The rest is text, which may be a
// quoted string of Go.
func appendPattern(patterns []Pattern, directive, text string) ([]Pattern, error) {
	pattern := Pattern{Regexp: text, Unwanted: strings.HasPrefix(directive, "!")}
	if strings.HasPrefix(text, `"`) {
		unquoted, err := strconv.Unquote(text)
		if err != nil {
			return nil, err
		}
		pattern.Regexp = unquoted
	}
	return append(patterns, pattern), nil
}

// splitWords splits a line at its spaces. A word may be a quoted string of Go, so
// `set "a b"` has two words.
func splitWords(line string) ([]string, error) {
	var words []string
	for line != "" {
		word, rest, _ := strings.Cut(line, " ")
		if strings.HasPrefix(line, `"`) {
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return nil, err
			}
			word, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
			rest = line[len(quoted):]
		}
		words = append(words, word)
		line = strings.TrimLeft(rest, " ")
	}
	return words, nil
}

// readSection reads a section that holds a text. Its title, such as "stdout" or
// "file t.conf quoted", gives the kind of section, the name of a file if that kind
// needs one, and the forms in which body is written.
func (c *Case) readSection(title, body string) error {
	words, err := splitWords(title)
	if err != nil {
		return err
	}
	kind, forms := words[0], words[1:]

	var name string
	if kind == "file" || kind == "after" {
		if len(forms) == 0 {
			return errors.New("the file has no name")
		}
		name, forms = forms[0], forms[1:]
	}
	text, err := decodeSection(body, forms)

	switch kind {
	case "file":
		c.Files[name] = text
	case "after":
		c.After[name] = text
	case "stdin":
		c.Stdin = text
	case "stdout":
		c.Stdout = &text
	case "json":
		c.JSON = text
	default:
		return errors.New("there is no such kind of section")
	}
	return err
}

// decodeSection returns the bytes that the body of a section stands for. Its forms
// apply from last to first, so "utf-16 quoted" is unquoted and then encoded.
func decodeSection(text string, forms []string) (string, error) {
	for _, form := range slices.Backward(forms) {
		switch form {
		case "unterminated":
			text = strings.TrimSuffix(text, "\n")
		case "quoted":
			// Each line is a quoted string of Go, and the strings are joined.
			pieces, err := splitWords(strings.ReplaceAll(text, "\n", " "))
			if err != nil {
				return "", err
			}
			text = strings.Join(pieces, "")
		case "utf-16":
			text = string(source.UTF16LE.Encode(text))
		case "latin-1":
			text = encodeLatin1(text)
		default:
			return "", fmt.Errorf("there is no form %q", form)
		}
	}
	return text, nil
}

// encodeLatin1 returns text in Latin-1, where each character is the byte of its code point.
func encodeLatin1(text string) string {
	var encoded []byte
	for _, r := range text {
		encoded = append(encoded, byte(r))
	}
	return string(encoded)
}
