// Package pathexpr reads paths such as .server="web".port, which serve as
// patterns, as the lines of a listing and as the target of an override, and
// finds the nodes that they select.
//
// A path is a sequence of steps, with a delimiter between them. The delimiter is '.', unless the path
// starts with other punctuation. A step is a keyword or a wildcard, and may have a tag and selectors:
//
//	.server="web".port         the first step has a tag
//	/host=example.org/port     another delimiter, so that the tag may have dots
//	.watcher[2].path           a selector that is an index
//	.database[name=wn].info    a selector that is a statement of the block
//	.*.port                    a wildcard for any number of levels; % is for exactly one
package pathexpr

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// maxListDepth is the default for Scanner.Nesting.
const maxListDepth = 1000

// A Step is one keyword of a path, or a wildcard.
type Step struct {
	Keyword    string
	Tag        []Value // nil if the step has no '='
	Start, End int     // the offsets of the keyword
	Where      []Step  // statements that a block must hold
	Nth        int     // if not 0, only that match in each block; negative counts from the end
}

// The wildcards.
const (
	OneLevel = "%" // any one keyword
	AnyDepth = "*" // any number of levels, including none
)

// A Value is a string or a list.
type Value struct {
	Text       string  // the string, with its escapes decoded
	Glob       string  // Text, with a backslash before each character that was escaped
	Items      []Value // the items of a list
	List       bool
	Quoted     bool // at least a part of the string is in quotes
	Start, End int  // the offsets of the value as it is written
}

// An Error is a mistake at an offset.
type Error struct {
	Offset  int
	Message string
	TooDeep bool // lists are nested beyond the limit
}

// Error returns the message with its column.
func (e *Error) Error() string { return fmt.Sprintf("%s at column %d", e.Message, e.Offset+1) }

// A Scanner reads one line. After a mistake it reads nothing more.
type Scanner struct {
	Text string
	Off  int    // the offset of the next character
	Err  *Error // the first mistake, or nil

	// Spend, if set, is called for each step and value; false stops the scanner.
	Spend func() bool
	// Nesting, if set, replaces the usual limit on the depth of lists.
	Nesting int
	// Selectors lets a child or an index in brackets follow a keyword.
	Selectors bool

	delimiter byte // 0 until Delimiters has chosen it
	inTag     bool // the values being read are a tag, which a selector may follow
}

// Parse reads a whole path or pattern. The path of the root, ".", has no steps.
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

// selectors reads any selectors that come next into step.
func (s *Scanner) selectors(step *Step) {
	for s.Selectors && s.Take('[') {
		s.selector(step)
	}
}

// selector reads one selector into step. Its '[' has been consumed.
func (s *Scanner) selector(step *Step) {
	open := s.Off - 1
	inside, _, isClosed := strings.Cut(s.Text[s.Off:], "]")
	isAllowed := step.Nth == 0 && step.Keyword != AnyDepth // no selector may follow an index or a "*"

	var isValid bool
	if keyword, _, isChild := strings.Cut(inside, "="); isChild {
		isValid = s.childSelector(step, keyword)
	} else {
		nth, err := strconv.Atoi(inside)
		s.Off += len(inside) + len("]")
		step.Nth = nth
		isValid = err == nil && nth != 0
	}

	s.skipBlanks()
	endsWell := s.Done() || s.at("=["+string(s.delimiter))
	if !isClosed || !isAllowed || !isValid || !endsWell {
		s.Fail(open,
			"after a keyword, write an index such as [1] or [-1], "+
				"or a statement of the block such as [name=wn]; the index comes last")
	}
}

// childSelector reads the rest of a selector such as [name=wn] into step, and reports whether it is valid.
// keyword is the text between the '[' and the '='.
func (s *Scanner) childSelector(step *Step, keyword string) bool {
	child := Step{Keyword: strings.TrimSpace(keyword), Start: s.Off, End: s.Off + len(keyword)}
	s.Off = child.End + len("=")
	child.Tag = s.Values("]")
	isClosed := s.Take(']')
	step.Where = append(step.Where, child)

	hasKeyword := child.Keyword != "" && !strings.ContainsAny(child.Keyword, " \t\"[")
	return isClosed && hasKeyword && child.Tag != nil
}

// Fail records a mistake at the offset off, unless there is an earlier mistake, and skips the rest of the text.
func (s *Scanner) Fail(off int, message string) {
	if s.Err == nil {
		s.Err = &Error{Offset: min(off, len(s.Text)), Message: message}
	}
	s.Off = len(s.Text)
}

// Done reports whether nothing is left to read.
func (s *Scanner) Done() bool { return s.Off >= len(s.Text) }

// at reports whether the next character is one of chars.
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

// Take consumes the next character if it is c, and reports whether it did.
func (s *Scanner) Take(c byte) bool {
	if s.Done() || s.Text[s.Off] != c {
		return false
	}
	s.Off++
	return true
}

// spend counts one step or value against the caller's limit.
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
			s.selectors(&step)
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

// Keyword reads the keyword of a step, with any selectors after it. The characters in stop end it too.
func (s *Scanner) Keyword(stop string) Step {
	s.spend()
	start := s.Off
	stop += "=" + string(s.delimiter)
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
	s.selectors(&step)
	return step
}

// Tag reads the values after the '=' of a step, up to a delimiter or one of the characters in stop.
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
	for s.skipBlanks(); !s.Done() && !s.at(stop); s.skipBlanks() {
		if values != nil && s.atChild() {
			break
		}
		values = append(values, s.value(stop, 1))
	}
	return values
}

// skipBlanks consumes spaces and tabs.
func (s *Scanner) skipBlanks() { s.Off = lexical.SkipBlanks(s.Text, s.Off) }

// value reads a string or a list. depth is 1 for a value that is in no list.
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

// list reads the items of a list into v. Its '(' has been consumed.
func (s *Scanner) list(v *Value, depth int) {
	v.List = true

	// Within a list, a '[' never starts a selector.
	wasInTag := s.inTag
	s.inTag = false
	defer func() { s.inTag = wasInTag }()

	if limit := cmp.Or(s.Nesting, maxListDepth); limit > 0 && depth > limit {
		s.Fail(v.Start, "lists are nested beyond the limit")
		s.Err.TooDeep = true
		return
	}

	for s.skipBlanks(); !s.Take(')'); s.skipBlanks() {
		switch {
		case s.Done():
			s.Fail(v.Start, "a list is not closed")
			return
		case s.at(","):
			s.Fail(s.Off, "a value is missing before ','")
			return
		}
		v.Items = append(v.Items, s.value(",)", depth+1))

		s.skipBlanks()
		hasComma := s.Take(',')
		if !hasComma && !s.Done() && !s.at(")") {
			s.Fail(s.Off, "',' or ')' is missing")
		}
	}
}

// word reads a string into v. As in a shell, any parts of it may be in quotes: a"b c"d is one string.
func (s *Scanner) word(v *Value, stop string) {
	var text, glob []byte
	openQuote := -1 // the offset of the quote that is open, if any
	for !s.Done() {
		if openQuote < 0 && s.atWordEnd(v.Start, stop) {
			break
		}
		c := s.Text[s.Off]
		s.Off++

		switch {
		case c == '"' && openQuote < 0:
			openQuote = s.Off - 1
			v.Quoted = true
		case c == '"':
			openQuote = -1
		case c == '\\' && !s.Done():
			decoded := s.escape()
			text = append(text, decoded)
			glob = append(glob, '\\', decoded)
		default:
			text = append(text, c)
			glob = append(glob, c)
		}
	}

	if openQuote >= 0 {
		s.Fail(openQuote, "a quoted string is not closed")
	}
	v.Text = string(text)
	v.Glob = string(glob)
}

// atWordEnd reports whether the string that began at start ends here, provided that no quote is open.
func (s *Scanner) atWordEnd(start int, stop string) bool {
	return s.at(" \t") || s.at(stop) || (s.Off != start && s.atChild())
}

// escape reads what follows a backslash, and returns the byte that it stands for.
// That is either up to three octal digits, or one character, as in \n.
func (s *Scanner) escape() byte {
	start := s.Off
	code := 0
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
