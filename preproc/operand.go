package preproc

import (
	"errors"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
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

// notice handles #warning, #error and #abend. Before the 2024 syntax, they are comments.
func (e *expander) notice(c *cursor, l hashLine) {
	word, text := cutWord(l.operand)
	message, quoted := "", false
	text = strings.TrimLeft(text, " \t")
	if strings.HasPrefix(text, `"`) {
		message, _, quoted = cutQuoted(text)
	}
	log, at, known := &e.job.Log, c.span(l), e.job.Flavor().Is(lexical.Grecs2024)
	message = unescape(message)
	switch {
	case e.tracker.state != betweenTokens, e.filtered:
	case !quoted && known && (word == "warning" || word == l.operand || endsFile(at)): // libgrecs accepts these
	case !quoted && known && e.job.Portable:
		e.job.Unportable(at, "a comment that starts with "+report.Quote(word),
			"reads it as a malformed directive", "reword it, or start it with ##")
		e.offerComment(c, l)
	case !quoted && known:
		log.Warnf(at, code.Unportable, "reword it, or start it with ##",
			"this is a comment here, but libgrecs reads it as a malformed #%s and refuses it", word)
	case !quoted, !known && (word == "warning" || c.text.String()[l.hash+1] != word[0]):
	case !known:
		log.Warnf(at, code.ErrorDirective, "for Dico 2.12 or Direvent 5.5, use --syntax=grecs-2024",
			"#%s is a comment in this syntax, so it does not stop the load", word)
	case word == "warning":
		log.Warnf(at, code.ErrorDirective, "", "%s", message)
	case word == "error":
		log.Errorf(at, code.ErrorDirective, "", "%s", message)
	default:
		log.Stopf(at, code.ErrorDirective, "", "%s", message)
	}
}

// checkSpelling warns about a comment that seems to be a mistyped include.
func (e *expander) checkSpelling(c *cursor, l hashLine) {
	line := c.text.String()[l.hash+1 : l.end]
	word := line[:lexical.Skip(line, 0, lexical.KeywordPart)]
	meant := intendedDirective(word, strings.TrimLeft(line[len(word):], " \t"))
	if meant == "" {
		return
	}
	e.tracker.advance(c.text, c.tracked, l.start)
	c.tracked = l.start
	if e.tracker.state == betweenTokens {
		at := c.text.Shifted(l.hash, l.hash+1+len(word), c.shift)
		e.job.Log.Warnf(at, code.MisspeltDirective, "if it is meant as a comment, put a space after the '#'",
			"this line is a comment, so nothing is included; did you mean '#%s'?", meant)
		e.job.Log.AttachFix(at, at, "#"+meant, false)
	}
}

// intendedDirective returns the directive that a word is a typo for, if a file's name follows.
func intendedDirective(word, operand string) string {
	if len(word) < len("include")-1 || len(word) > len("include_once")+2 {
		return ""
	}
	meant, lower := "include", strings.ToLower(word)
	if report.Distance(lower, "include_once") <= 2 {
		meant = "include_once"
	} else if report.Distance(lower, meant) > 1 {
		return ""
	}
	op, err := parseInclude(operand)
	isEnglish := lower == "included" || lower == "includes" || word == "Include"
	if err != nil || word == meant ||
		(isEnglish && !strings.ContainsAny(strings.TrimRight(op.name, ".")+operand[:1], `"</.*`)) {
		return ""
	}
	return meant
}
