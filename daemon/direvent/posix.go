package direvent

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file translates POSIX regular expressions, as glibc reads them, to the syntax of package regexp.
// Go's own POSIX mode has no basic expressions, and differs on what is an error.
//
// The translation is one pass from left to right. An atom is something that can be repeated: a character,
// a bracket expression or a group. POSIX lets a repeat follow a repeat and Go does not, so each repeat
// wraps its atom in a group: a{2}* becomes (?:(?:a){2})*. The "(?:" belongs before text that has already
// been written, so it is only counted, and inserted at the end.

// regexpFlags are the flags that may follow a regular expression, as in /\(a\)/bi.
type regexpFlags struct {
	basic    bool // it is a basic expression, and not an extended one
	foldCase bool // it ignores letter case
}

// A translator holds the state of the translation of one expression.
type translator struct {
	regexpFlags
	rest string // the input that is still to be read

	out          []byte
	atom         int         // where in out the last atom starts, or noAtom
	groups       []int       // where in out the open groups start
	wraps        map[int]int // how many "(?:" are still to be inserted at each place in out
	closedGroups int         // how many groups a back-reference can refer to
	repeated     bool        // the last thing read was a repeat
	unsupported  error       // a reason that the result cannot be used, though the expression is valid
}

// noAtom means that a repeat would have nothing to repeat, as at the start or after an anchor.
const noAtom = -1

// fromPOSIX translates expression. The error wraps [errors.ErrUnsupported] if the expression is
// valid, but has a back-reference.
func fromPOSIX(expression string, flags regexpFlags) (string, error) {
	t := translator{regexpFlags: flags, rest: expression, atom: noAtom, wraps: map[int]int{}}
	for t.rest != "" {
		if err := t.next(); err != nil {
			return "", err
		}
	}
	if len(t.groups) > 0 {
		return "", errors.New("a group is not closed")
	}

	var out strings.Builder
	for i, c := range t.out {
		out.WriteString(strings.Repeat("(?:", t.wraps[i]))
		out.WriteByte(c)
	}
	return out.String(), t.unsupported
}

// accept consumes the operator sign if it comes next, and reports whether it did.
// A basic expression spells each operator but * with a backslash.
func (t *translator) accept(sign string) (found bool) {
	if t.basic && sign != "*" {
		sign = `\` + sign
	}
	t.rest, found = strings.CutPrefix(t.rest, sign)
	return found
}

// addAtom writes text that a repeat may follow.
func (t *translator) addAtom(text string) {
	t.atom = len(t.out)
	t.out = append(t.out, text...)
}

// addAnchor writes text that cannot be repeated: an anchor, a "(" or a "|".
func (t *translator) addAnchor(text string) {
	t.atom = noAtom
	t.out = append(t.out, text...)
}

// next translates one operator or atom.
func (t *translator) next() error {
	for _, sign := range []string{"*", "+", "?", "{"} {
		if t.accept(sign) {
			return t.repeat(sign)
		}
	}
	t.repeated = false

	if t.accept("(") {
		t.groups = append(t.groups, len(t.out))
		t.addAnchor("(")
		return nil
	}
	// In an extended expression, a ")" that closes no group is an ordinary character.
	if len(t.groups) > 0 || t.basic {
		if t.accept(")") {
			return t.closeGroup()
		}
	}
	if t.accept("|") {
		t.addAnchor("|")
		return nil
	}

	switch t.rest[0] {
	case '[':
		class, length, err := t.bracket(t.rest)
		t.rest = t.rest[length:]
		t.addAtom(class)
		return err
	case '\\':
		return t.escape()
	}
	t.character()
	return nil
}

// closeGroup ends the innermost open group, which becomes the last atom.
func (t *translator) closeGroup() error {
	if len(t.groups) == 0 {
		return errors.New(`this \) closes no group`)
	}

	last := len(t.groups) - 1
	t.atom = t.groups[last]
	t.groups = t.groups[:last]
	t.out = append(t.out, ')')
	t.closedGroups++
	return nil
}

// character translates a character that no backslash precedes.
func (t *translator) character() {
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]

	// In a basic expression, ^ and $ are anchors only at the ends of the whole, of a group or of an alternative.
	atStart := len(t.out) == 0 || (t.atom == noAtom && strings.IndexByte("(|", t.out[len(t.out)-1]) >= 0)
	atEnd := t.rest == "" || strings.HasPrefix(t.rest, `\)`) || strings.HasPrefix(t.rest, `\|`)
	switch {
	case r == '^' && (!t.basic || atStart), r == '$' && (!t.basic || atEnd):
		t.addAnchor(string(r))
	case r == '.':
		t.addAtom(".")
	default:
		t.addAtom(regexp.QuoteMeta(string(r)))
	}
}

// escapedAnchors maps the character after a backslash to the anchor that it stands for.
var escapedAnchors = map[rune]string{'<': wordStart, '>': wordEnd, 'b': `\b`, 'B': `\B`, '`': "^", '\'': "$"}

// escape translates a backslash and the character after it, which together are not an operator.
func (t *translator) escape() error {
	r, size := utf8.DecodeRuneInString(t.rest[1:])
	if size == 0 {
		return errors.New(`a backslash ends the expression: write \\ for one`)
	}
	t.rest = t.rest[1+size:]

	switch {
	case r >= '1' && r <= '9':
		if int(r-'0') > t.closedGroups {
			return fmt.Errorf(`\%c refers to no group`, r)
		}
		// Go on with a stand-in, since the rest of the expression may have a real mistake.
		t.unsupported = fmt.Errorf("a back-reference: %w", errors.ErrUnsupported)
		t.addAtom(".")
	case escapedAnchors[r] != "":
		t.addAnchor(escapedAnchors[r])
	case strings.ContainsRune("wWsS", r):
		t.addAtom(`\` + string(r))
	default:
		t.addAtom(regexp.QuoteMeta(string(r)))
	}
	return nil
}

// repeat translates a repeat whose sign has been consumed. The sign is *, +, ? or {.
func (t *translator) repeat(sign string) error {
	switch {
	case t.atom == noAtom && t.basic && sign != "{":
		t.addAtom(`\` + sign) // as in the basic expression *a, it is an ordinary character
		return nil
	case t.repeated && t.basic && (sign == "*" || sign == "{"):
		return fmt.Errorf("in a basic expression, this '%s' cannot follow another repeat", sign)
	case t.atom == noAtom:
		return fmt.Errorf("nothing comes before this '%s' for it to repeat", sign)
	}

	if sign == "{" {
		count, err := t.count()
		if err != nil {
			return err
		}
		sign = count
	}

	// Any two of * + ? amount to one: a++ is a+, and a+? is a*.
	last := len(t.out) - 1
	if t.repeated && len(sign) == 1 && t.out[last] != '}' {
		if t.out[last] != sign[0] {
			t.out[last] = '*'
		}
		return nil
	}

	t.wraps[t.atom]++
	t.out = append(t.out, ")"+sign...)
	t.repeated = true
	return nil
}

// count reads what follows a '{', such as ",3}", and returns the whole count as Go writes it: "{0,3}".
func (t *translator) count() (string, error) {
	const maxCount = 32767

	afterNumbers := strings.TrimLeft(t.rest, "0123456789,")
	inside := t.rest[:len(t.rest)-len(afterNumbers)]
	t.rest = afterNumbers
	isClosed := t.accept("}")

	// Either number may be left out, so each gets a leading zero.
	fromText, toText, isRange := strings.Cut(inside, ",")
	from, fromErr := strconv.Atoi("0" + fromText)
	to, toErr := strconv.Atoi("0" + toText)
	hasNumbers := inside != "" && fromErr == nil && toErr == nil
	isBackwards := toText != "" && to < from
	if !isClosed || !hasNumbers || isBackwards || max(from, to) > maxCount {
		return "", errors.New("a count is written {N}, {N,} or {N,M}, with N no more than M")
	}

	switch {
	case toText != "":
		return fmt.Sprintf("{%d,%d}", from, to), nil
	case isRange:
		return fmt.Sprintf("{%d,}", from), nil
	}
	return fmt.Sprintf("{%d}", from), nil
}

// classNames are the names that may be written as in [[:alpha:]].
var classNames = []string{
	"alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "xdigit",
}

// bracket translates the bracket expression that text starts with, such as [^a-z[:digit:]], and says how long it is.
func (f regexpFlags) bracket(text string) (class string, length int, err error) {
	var out strings.Builder
	rest, negated := strings.CutPrefix(text[1:], "^")
	if negated {
		out.WriteByte('^')
	}

	// There is always a first item, so the first ']' of []a] is an ordinary character.
	for {
		var item string
		if strings.HasPrefix(rest, "[:") {
			item, rest, err = namedClass(rest)
		} else {
			item, rest, err = f.characterRange(rest)
		}
		if err != nil {
			return "", 0, err
		}
		out.WriteString(item)

		if strings.HasPrefix(rest, "]") {
			return "[" + out.String() + "]", len(text) - len(rest) + 1, nil
		}
	}
}

// namedClass translates the class that text starts with, such as [:alpha:].
func namedClass(text string) (item, rest string, err error) {
	name, rest, isClosed := strings.Cut(strings.TrimPrefix(text, "[:"), ":]")
	if !isClosed || !slices.Contains(classNames, name) {
		return "", "", errors.New("a class is one such as [:alpha:] or [:digit:]")
	}
	if startsRange(rest) {
		return "", "", errRange
	}
	return "[:" + name + ":]", rest, nil
}

// characterRange translates the range, such as a-z, or the single character that text starts with.
func (f regexpFlags) characterRange(text string) (item, rest string, err error) {
	low, rest := member(text)
	high := low
	if startsRange(rest) {
		hasClassAtEnd := strings.HasPrefix(text, "[=") || strings.HasPrefix(rest, "-[:") || strings.HasPrefix(rest, "-[=")
		high, rest = member(rest[1:])
		if hasClassAtEnd || startsRange(rest) {
			return "", "", errRange
		}
	}

	if f.foldCase { // glibc compares the capitals
		low, high = unicode.ToUpper(low), unicode.ToUpper(high)
	}
	if rest == "" || low < 0 || high < low {
		return "", "", errors.New("a '[' is not closed, or a range in it runs backwards")
	}
	return fmt.Sprintf(`\x{%x}-\x{%x}`, low, high), rest, nil
}

// errRange is the error for a range such as [a-c-e] or [[:digit:]-z].
var errRange = errors.New("a '-' in brackets must be between two characters, or else first or last")

// startsRange reports whether text starts with the '-' of a range. The '-' of [a-] is an ordinary character.
func startsRange(text string) bool {
	return strings.HasPrefix(text, "-") && !strings.HasPrefix(text, "-]")
}

// member returns the character that text starts with, which may be written as [.c.] or [=c=].
// It returns -1 if such a form is not closed after one character.
func member(text string) (c rune, rest string) {
	for _, mark := range []string{".", "="} {
		if inner, ok := strings.CutPrefix(text, "["+mark); ok {
			c, size := utf8.DecodeRuneInString(inner)
			if rest, closed := strings.CutPrefix(inner[size:], mark+"]"); closed {
				return c, rest
			}
			return -1, ""
		}
	}
	c, size := utf8.DecodeRuneInString(text)
	return c, text[size:]
}
