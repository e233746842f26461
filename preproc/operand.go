package preproc

import (
	"errors"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// This file parses the operand of a directive, which is the text after its name.

// An includeOperand is what follows "#include" or "#include_once".
type includeOperand struct {
	name     string // without its quotes; a pattern keeps its backslashes
	pathOnly bool   // the name is in angle brackets, so only the include path is searched
	glob     bool   // the name is a pattern
	after    string // the blanks and comments after the name
}

// parseInclude parses the operand of an include, which is <name>, "name", 'name' or a bare name.
func parseInclude(operand string) (includeOperand, error) {
	var op includeOperand
	if operand == "" || operand[0] == '#' {
		return op, errors.New("no file is named")
	}

	closed := true
	switch operand[0] {
	case '<':
		op.pathOnly = true
		op.name, op.after, closed = strings.Cut(operand[1:], ">")
	case '"', '\'':
		op.name, op.after, closed = cutQuoted(operand)
	default:
		op.name, op.after = cutWord(operand)
	}

	switch {
	case !closed:
		return op, errors.New("the file name is not closed")
	case op.name == "":
		return op, errors.New("the file name is empty")
	case !lexical.OnlyComments(op.after):
		return op, errors.New("there is text after the file name")
	}

	// The backslashes of a pattern are left for the glob to read.
	op.glob = shellglob.HasMeta(op.name)
	if !op.glob {
		op.name = unescape(op.name)
	}
	return op, nil
}

// A lineOperand is what follows "#line", or the "#" of the C preprocessor's form: # 7 "file" 1.
type lineOperand struct {
	line  int32 // the number of the next line
	name  string
	named bool   // a name is given, though it may be empty
	after string // the text after the name and any numeric flags
}

// maxLineNumber is the largest number that #line accepts. It leaves an int32 room for the lines after it.
const maxLineNumber = 1_000_000_000

// parseLineOperand parses a line number, which a file's name and numeric flags may follow.
func parseLineOperand(operand string) (lineOperand, error) {
	number, rest := cutWord(operand)
	line, err := strconv.ParseUint(number, 10, 32)
	if err != nil || line > maxLineNumber {
		return lineOperand{}, errors.New("a line number must follow")
	}

	op := lineOperand{line: int32(line), after: rest}
	if lexical.OnlyComments(rest) {
		return op, nil
	}

	op.named = true
	rest = strings.TrimLeft(rest, " \t")
	if rest[0] == '"' {
		name, after, closed := cutQuoted(rest)
		if !closed {
			return op, errors.New("the file name is not closed")
		}
		op.name = unescape(name)
		rest = after
	} else {
		op.name, rest = cutWord(rest)
	}

	op.after = strings.TrimLeft(rest, " \t0123456789")
	return op, nil
}

// parseLineDirective parses the operand of a directive whose kind is Line or LineMarker. Only a
// LineMarker, the C preprocessor's form, may end in arbitrary text.
func parseLineDirective(kind lexical.Directive, operand string) (lineOperand, error) {
	op, err := parseLineOperand(operand)
	if err == nil && kind == lexical.Line && !lexical.OnlyComments(op.after) {
		err = errors.New("there is text after the file name")
	}
	return op, err
}

// cutWord splits s at the first blank that no backslash protects.
func cutWord(s string) (word, rest string) {
	end := indexUnescaped(s, " \t")
	return s[:end], s[end:]
}

// cutQuoted splits s, which starts with a quote, at the matching quote. Neither result has the quotes.
func cutQuoted(s string) (inside, rest string, closed bool) {
	end := 1 + indexUnescaped(s[1:], s[:1])
	if end == len(s) {
		return "", "", false
	}
	return s[1:end], s[end+1:], true
}

// indexUnescaped returns the offset in s of the first of chars that no backslash protects, or len(s).
func indexUnescaped(s, chars string) int {
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' {
			i++
		} else if strings.IndexByte(chars, s[i]) >= 0 {
			return i
		}
	}
	return len(s)
}

// unescape replaces each escape in s with the byte that it stands for. An unknown escape only loses
// its backslash.
func unescape(s string) string {
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '\\' && i+1 < len(s) {
			i++
			c, _ = lexical.Unescape(s[i])
		}
		out = append(out, c)
	}
	return string(out)
}
