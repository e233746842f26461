package testenv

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

	Command []string
	Env     []string // further variables, each as NAME=VALUE
	Files   Files
	Stdin   string

	Status         int
	Stdout         *string // if set, the exact output, final newlines aside
	JSON           string  // if set, what the output must parse to
	StdoutPatterns []Pattern
	StderrPatterns []Pattern // with none, standard error must be empty
	After          Files     // what files must hold afterwards
	Absent         []string  // files that must not exist afterwards
}

// A Pattern is a regular expression that an output must match, or must not.
type Pattern struct {
	Regexp   string
	Unwanted bool
}

// casesDir is where the cases are, as seen from the directory of a command.
const casesDir = "../../testdata/conformance/"

// Cases returns the cases about one subject, for a test in a command's directory.
func Cases(t *testing.T, subject string) []Case {
	t.Helper()
	name := casesDir + subject + ".txtar"

	var cases []Case
	for _, section := range txtar.Parse([]byte(Read(t, name))).Files {
		var err error
		if title, startsCase := strings.CutPrefix(section.Name, "case "); startsCase {
			cases = append(cases, Case{Name: title, Files: Files{}, After: Files{}})
			err = cases[len(cases)-1].readDirectives(string(section.Data))
		} else if len(cases) == 0 {
			err = errors.New("it comes before the first case")
		} else {
			err = cases[len(cases)-1].readSection(section.Name, string(section.Data))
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

func (c *Case) readDirective(directive, rest string) (err error) {
	var words []string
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
		words, err = splitWords(rest)
		c.Env = append(c.Env, words...)
	case "absent":
		words, err = splitWords(rest)
		c.Absent = append(c.Absent, words...)
	case "stdout", "!stdout":
		c.StdoutPatterns, err = appendPattern(c.StdoutPatterns, directive, rest)
	case "stderr", "!stderr":
		c.StderrPatterns, err = appendPattern(c.StderrPatterns, directive, rest)
	default:
		err = errors.New("there is no such directive")
	}
	return err
}

func appendPattern(patterns []Pattern, directive, text string) ([]Pattern, error) {
	var err error
	if strings.HasPrefix(text, `"`) {
		text, err = strconv.Unquote(text)
	}
	return append(patterns, Pattern{Regexp: text, Unwanted: strings.HasPrefix(directive, "!")}), err
}

// splitWords splits a line at its blanks. A word may be a quoted string of Go.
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

// readSection reads a section such as "file t.conf quoted" or "stdout".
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
			pieces, err := splitWords(strings.ReplaceAll(text, "\n", " "))
			if err != nil {
				return "", err
			}
			text = strings.Join(pieces, "")
		case "utf-16":
			text = string(source.UTF16LE.Encode(text))
		case "latin-1":
			var encoded []byte
			for _, r := range text {
				encoded = append(encoded, byte(r))
			}
			text = string(encoded)
		default:
			return "", fmt.Errorf("there is no form %q", form)
		}
	}
	return text, nil
}
