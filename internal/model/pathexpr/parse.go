// Package pathexpr reads paths such as .server="web".port, which serve as
// patterns, as the lines of a listing and as the target of an override, and
// finds the nodes that they select.
package pathexpr

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

const maxListDepth = 1000

// A Step is one keyword of a path, or a wildcard.
type Step struct {
	Keyword    string
	Tag        []Value // nil if the step has no '='
	Start, End int     // of the keyword
	Where      []Step  // statements that a block must hold
	Nth        int     // if not 0, only that match in each block; negative counts from the end
}

// The wildcards.
const (
	OneLevel = "%"
	AnyDepth = "*"
)

// A Value is a string or a list.
type Value struct {
	Text       string
	Glob       string // Text, with what was escaped still escaped
	Items      []Value
	List       bool
	Quoted     bool
	Start, End int
}

// An Error is a mistake at an offset.
type Error struct {
	Offset  int
	Message string
	TooDeep bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s at column %d", e.Message, e.Offset+1) }

// A Scanner reads one line. After a mistake it reads nothing more.
type Scanner struct {
	Text string
	Off  int
	Err  *Error

	// Spend, if set, is called for each step and value; false stops the scanner.
	Spend func() bool
	// Nesting, if set, replaces the usual limit on the depth of lists.
	Nesting int
	// Selectors lets a child or an index in brackets follow a keyword.
	Selectors bool

	delimiter byte
	inTag     bool // a selector may follow
}

// Parse reads a whole path or pattern. That of the root has no steps.
func Parse(path string) ([]Step, error) {
	s := Scanner{Text: path, Selectors: true}
	if path == "" {
		s.Fail(0, "the path is empty")
	}
	steps := s.Path("")
	if s.Err != nil {
		return nil, fmt.Errorf("bad path %s: %w", report.Quote(path), s.Err)
	}
	return steps, nil
}

// selector reads what follows a '[' after the keyword of a step.
func (s *Scanner) selector(step *Step) {
	open := s.Off - 1
	inside, _, closed := strings.Cut(s.Text[s.Off:], "]")
	valid := closed && step.Nth == 0 && step.Keyword != AnyDepth
	if keyword, _, isChild := strings.Cut(inside, "="); isChild {
		child := Step{Keyword: strings.TrimSpace(keyword), Start: s.Off, End: s.Off + len(keyword)}
		s.Off = child.End + 1
		child.Tag = s.Values("]")
		valid = s.Take(']') && valid && child.Tag != nil &&
			child.Keyword != "" && !strings.ContainsAny(child.Keyword, " \t\"[")
		step.Where = append(step.Where, child)
	} else {
		nth, err := strconv.Atoi(inside)
		s.Off += len(inside) + 1
		valid, step.Nth = valid && err == nil && nth != 0, nth
	}
	s.blanks()
	if !valid || (!s.Done() && !s.at("=["+string(s.delimiter))) {
		s.Fail(open,
			"after a keyword, write an index such as [1] or [-1], "+
				"or a statement of the block such as [name=wn]; the index comes last")
	}
}

// Fail records a mistake, unless there already is one.
func (s *Scanner) Fail(off int, message string) {
	if s.Err == nil {
		s.Err = &Error{Offset: min(off, len(s.Text)), Message: message}
	}
	s.Off = len(s.Text)
}

// Done reports whether nothing is left to read.
func (s *Scanner) Done() bool { return s.Off >= len(s.Text) }

func (s *Scanner) at(chars string) bool {
	return !s.Done() && strings.IndexByte(chars, s.Text[s.Off]) >= 0
}

// atChild reports whether a tag ends here, before a selector such as [name=wn]. Other brackets are part of it.
func (s *Scanner) atChild() bool {
	if !s.inTag || !s.at("[") {
		return false
	}
	keyword, _, found := strings.Cut(s.Text[s.Off+1:], "=")
	return found && lexical.IsKeyword(keyword)
}

// Take consumes the next character if it is c.
func (s *Scanner) Take(c byte) bool {
	if s.Done() || s.Text[s.Off] != c {
		return false
	}
	s.Off++
	return true
}

func (s *Scanner) spend() {
	if s.Spend != nil && !s.Spend() {
		s.Fail(s.Off, "there are too many values")
	}
}

// Path reads steps up to the end or one of the stop characters.
func (s *Scanner) Path(stop string) []Step {
	var steps []Step
	for s.Delimiters(); !s.Done() && !s.at(stop); s.Delimiters() {
		step := s.Keyword(stop)
		if s.Take('=') {
			s.inTag = s.Selectors
			step.Tag = s.Tag(stop)
			s.inTag = false
			for s.Selectors && s.Take('[') {
				s.selector(&step)
			}
		}
		steps = append(steps, step)
	}
	return steps
}

// Delimiters consumes the delimiters before a step. The first character of a
// path chooses the delimiter if it is punctuation; otherwise that is '.'.
func (s *Scanner) Delimiters() {
	if s.delimiter == 0 {
		s.delimiter = '.'
		if s.at("!#$&'+,-./:;<>?@^`|~") {
			s.delimiter = s.Text[s.Off]
		}
	}
	for s.Take(s.delimiter) {
		continue
	}
}

// Keyword reads the keyword of a step.
func (s *Scanner) Keyword(stop string) Step {
	s.spend()
	start, stop := s.Off, stop+"="+string(s.delimiter)
	if s.Selectors {
		stop += "["
	}
	for !s.Done() && !s.at(stop) {
		s.Off++
	}
	keyword := strings.TrimRight(s.Text[start:s.Off], " \t")
	if keyword == "" {
		s.Fail(start, "a keyword is missing")
	} else if bad := strings.IndexAny(keyword, " \t\""); bad >= 0 {
		s.Fail(start+bad, "a keyword cannot contain spaces or quotes")
	}
	step := Step{Keyword: keyword, Start: start, End: start + len(keyword)}
	for s.Selectors && s.Take('[') {
		s.selector(&step)
	}
	return step
}

// Tag reads the values after the '=' of a step.
func (s *Scanner) Tag(stop string) []Value {
	start := s.Off
	tag := s.Values(stop + string(s.delimiter))
	if len(tag) == 0 {
		s.Fail(start, "a tag is missing after '='")
	}
	return tag
}

// Values reads values, separated by blanks, up to the end or a stop character.
func (s *Scanner) Values(stop string) []Value {
	var values []Value
	for s.blanks(); !s.Done() && !s.at(stop) && (values == nil || !s.atChild()); s.blanks() {
		values = append(values, s.value(stop, 1))
	}
	return values
}

func (s *Scanner) blanks() { s.Off = lexical.SkipBlanks(s.Text, s.Off) }

func (s *Scanner) value(stop string, depth int) Value {
	s.spend()
	v := Value{Start: s.Off}
	if s.Take('(') {
		s.list(&v, depth)
	} else {
		s.word(&v, stop)
	}
	v.End = s.Off
	return v
}

func (s *Scanner) list(v *Value, depth int) {
	v.List = true
	defer func(was bool) { s.inTag = was }(s.inTag)
	s.inTag = false
	if limit := s.Nesting; (limit > 0 && depth > limit) || (limit == 0 && depth > maxListDepth) {
		s.Fail(v.Start, "lists are nested beyond the limit")
		s.Err.TooDeep = true
		return
	}
	for s.blanks(); !s.Take(')'); s.blanks() {
		switch {
		case s.Done():
			s.Fail(v.Start, "a list is not closed")
			return
		case s.at(","):
			s.Fail(s.Off, "a value is missing before ','")
			return
		}
		v.Items = append(v.Items, s.value(",)", depth+1))
		s.blanks()
		if !s.Take(',') && !s.Done() && !s.at(")") {
			s.Fail(s.Off, "',' or ')' is missing")
		}
	}
}

func (s *Scanner) word(v *Value, stop string) {
	var text, glob []byte
	quote := -1
	for !s.Done() && (quote >= 0 || (!s.at(" \t") && !s.at(stop) && (s.Off == v.Start || !s.atChild()))) {
		c := s.Text[s.Off]
		s.Off++
		switch {
		case c == '"' && quote < 0:
			quote, v.Quoted = s.Off-1, true
			continue
		case c == '"':
			quote = -1
			continue
		case c == '\\' && !s.Done():
			c, glob = s.escape(), append(glob, '\\')
		}
		text, glob = append(text, c), append(glob, c)
	}
	if quote >= 0 {
		s.Fail(quote, "a quoted string is not closed")
	}
	v.Text, v.Glob = string(text), string(glob)
}

func (s *Scanner) escape() byte {
	start, code := s.Off, 0
	for s.Off < start+3 && s.at("01234567") {
		code = code*8 + int(s.Text[s.Off]-'0')
		s.Off++
	}
	if s.Off == start {
		s.Off++
		c, _ := lexical.Unescape(s.Text[start])
		return c
	}
	if code == 0 || code > 0xff {
		s.Fail(start-1, `an octal escape must lie between \001 and \377`)
	}
	return byte(code)
}
