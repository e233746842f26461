package preproc

import (
	"errors"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// includeOperand is what follows "#include".
type includeOperand struct {
	name     string
	pathOnly bool // written in angle brackets
	glob     bool
	after    string // blanks and comments
}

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
	op.glob = shellglob.HasMeta(op.name)
	if !op.glob {
		op.name = unescape(op.name)
	}
	return op, nil
}

// lineOperand is what follows "#line", or the "#" of the C preprocessor's form.
type lineOperand struct {
	line  int32
	name  string
	named bool
	after string // what follows the name and any flags
}

const lastLine = 1_000_000_000

func parseLine(operand string) (lineOperand, error) {
	var op lineOperand
	number, rest := cutWord(operand)
	line, err := strconv.ParseUint(number, 10, 32)
	if err != nil || line > lastLine {
		return op, errors.New("a line number must follow")
	}
	op.line, op.after = int32(line), rest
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
		op.name, rest = unescape(name), after
	} else {
		op.name, rest = cutWord(rest)
	}
	op.after = strings.TrimLeft(rest, " \t0123456789")
	return op, nil
}

// parseLineDirective reads either form. Only the C preprocessor's may end in any text.
func parseLineDirective(kind lexical.Directive, operand string) (lineOperand, error) {
	op, err := parseLine(operand)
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

// cutQuoted splits s, which starts with a quote, at the matching one.
func cutQuoted(s string) (inside, rest string, closed bool) {
	end := 1 + indexUnescaped(s[1:], s[:1])
	if end == len(s) {
		return "", "", false
	}
	return s[1:end], s[end+1:], true
}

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
